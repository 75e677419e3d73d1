export const SWITCHED_OFF = "had its RF switched off, at its panel or by another program. Find out who uses it.";
export const UNLEVELLED = "is unlevelled. Lower its level, and check the cable at its output.";
export const UNLOCKED = "is unlocked. Check its frequency reference.";
