import { AnechoicError } from "../../common/errors.ts";
import { formatMm } from "../rf/units.ts";
import type { Design } from "./design.ts";

export interface Slot {
  /** Of its centre, from port 1. */
  readonly positionM: number;
  /** From the centre line, signed. */
  readonly offsetM: number;
}

/** A solve's time grows with the cube of the count. */
export const MAX_SLOTS = 200;

/** Port 2 lies as far beyond the last slot as the first slot lies from port 1. */
export function guideLengthM(slots: readonly Slot[]): number {
  return slots[0].positionM + slots[slots.length - 1].positionM;
}

/** Refuses a table that cannot be built on the design's guide. `name` says whose table it is. */
export function checkSlots(slots: readonly Slot[], design: Design, name: string): void {
  if (slots.length < 1 || slots.length > MAX_SLOTS) {
    throw new AnechoicError("out-of-range", `${name} has ${slots.length} slots; a table holds 1 to ${MAX_SLOTS}.`);
  }
  slots.forEach((slot, i) => {
    const fault = slotFault(slot, i > 0 ? slots[i - 1] : undefined, design);
    if (fault) throw new AnechoicError("out-of-range", `${name}: slot ${i + 1} ${fault}.`);
  });
}

function slotFault(slot: Slot, before: Slot | undefined, { guide, slots }: Design): string | undefined {
  const slackM = 1e-9;
  const at = `at ${formatMm(slot.positionM)}`;
  if (!Number.isFinite(slot.positionM + slot.offsetM)) return "has a position or offset that is not a number";
  if (!before && slot.positionM < slots.lengthM / 2 - slackM) {
    return `${at} reaches past port 1, since slots are ${formatMm(slots.lengthM)} long`;
  }
  if (before && slot.positionM - before.positionM < slots.lengthM - slackM) {
    return `${at} must lie a slot's length (${formatMm(slots.lengthM)}) or more beyond the one at ${formatMm(before.positionM)}`;
  }
  const mostM = (guide.widthM - slots.widthM) / 2;
  if (Math.abs(slot.offsetM) > mostM + slackM) {
    return `${at} cuts the guide's wall: its offset is ${formatMm(slot.offsetM)}, and the most is ${formatMm(mostM)}`;
  }
  return undefined;
}
