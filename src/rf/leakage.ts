import { AnechoicError } from "../../common/errors.ts";
import { magnitudeAt, type Network } from "./network.ts";
import { fieldToDb, formatMm } from "./units.ts";

/** A guide's S-parameters and its length from port to port. */
export interface MeasuredGuide {
  readonly network: Network;
  readonly lengthM: number;
}

export interface Leakage {
  readonly frequencyHz: number;
  readonly totalNpPerM: number | null;
  /** The part that becomes heat. */
  readonly dissipationNpPerM: number | null;
  /** The part that is radiated, for each metre of aperture. */
  readonly leakageNpPerM: number | null;
  /** False where the readings are not passive, or show a poor match, a stop band or next to no S21. */
  readonly trusted: boolean;
  /** Why a figure is null, or cannot be trusted. */
  readonly warnings: string[];
}

/** Every warning that makes a result untrusted has these words. */
export const DISTRUST = "cannot be trusted";
const POOR_MATCH_DB = -10;
const LOST_THROUGH_DB = -30;
/** Nepers over the whole guide: about what a good calibration leaves in |S21| (0.04 dB). */
export const RESOLUTION_NP = 0.005;

/** α·L = −ln(|S11|² + |S21|²) / 2: all that neither port gets back (Heidari et al., JIPET 14(55), 2023). */
export function attenuationNp(s11: number, s21: number): number {
  return -Math.log(s11 ** 2 + s21 ** 2) / 2;
}

/** What casts doubt on a guide's readings. One of a pair may be so short that it loses less than can be resolved. */
export function doubtsAbout(guide: MeasuredGuide, name: string, frequencyHz: number): string[] {
  const warnings: string[] = [];
  attenuation(guide, name, frequencyHz, warnings, RESOLUTION_NP);
  return warnings;
}

function attenuation(
  guide: MeasuredGuide,
  name: string,
  frequencyHz: number,
  warnings: string[],
  slackNp = 0,
): number | null {
  if (guide.network.s.length !== 2) {
    const message = `Leakage takes S11 and S21 of a two-port, and ${name} has ${guide.network.s.length} port(s).`;
    throw new AnechoicError("bad-argument", message);
  }
  if (!(guide.lengthM > 0)) throw new AnechoicError("bad-argument", `The length of ${name} must be above zero.`);
  const [s11, s21] = [0, 1].map((row) => magnitudeAt(guide.network, row, frequencyHz));
  const lostNp = attenuationNp(s11, s21);
  if (lostNp < -slackNp) {
    warnings.push(`More power leaves ${name} than enters it, so its readings ${DISTRUST}. Check the calibration.`);
    return null;
  }
  if (fieldToDb(s11) > POOR_MATCH_DB) {
    warnings.push(
      `S11 of ${name} is above ${POOR_MATCH_DB} dB (a poor match, or a stop band). ` +
        `The formula assumes one travelling wave, so the figure ${DISTRUST}.`,
    );
  }
  if (fieldToDb(s21) < LOST_THROUGH_DB) {
    warnings.push(
      `S21 of ${name} is under ${LOST_THROUGH_DB} dB, so the figure ${DISTRUST}. ` +
        "Is the analyzer's port 2 cabled to the guide's far end, and not to the horn?",
    );
  }
  return Number.isFinite(lostNp) ? lostNp / guide.lengthM : null;
}

/**
 * Splits a guide's attenuation into heat and leakage. `heat` is an unslotted line of the same kind, or an estimate
 * in Np/m. Leakage is spread over `apertureM`, the slotted part.
 */
export function leakageAt(
  guide: MeasuredGuide,
  frequencyHz: number,
  heat: MeasuredGuide | number | null,
  apertureM = guide.lengthM,
): Leakage {
  const warnings: string[] = [];
  const totalNpPerM = attenuation(guide, "the guide", frequencyHz, warnings);
  if (!(apertureM > 0 && apertureM <= guide.lengthM)) {
    const message = `The aperture must be above zero and no longer than the guide's ${formatMm(guide.lengthM)}.`;
    throw new AnechoicError("bad-argument", message);
  }
  return splitAttenuation({ frequencyHz, totalNpPerM, lengthM: guide.lengthM, apertureM }, heat, warnings);
}

export function splitAttenuation(
  {
    frequencyHz,
    totalNpPerM,
    lengthM,
    apertureM,
  }: { frequencyHz: number; totalNpPerM: number | null; lengthM: number; apertureM: number },
  heat: MeasuredGuide | number | null,
  warnings: string[],
): Leakage {
  const dissipationNpPerM =
    heat === null || typeof heat === "number" ? heat : attenuation(heat, "the reference line", frequencyHz, warnings);
  const radiatedNp =
    totalNpPerM === null || dissipationNpPerM === null ? null : (totalNpPerM - dissipationNpPerM) * lengthM;
  const negative = radiatedNp !== null && radiatedNp < -RESOLUTION_NP;
  if (negative) {
    warnings.push("Leakage is not defined: the guide loses less than its heat alone. Check the lengths and the guide.");
  }
  const leakageNpPerM = radiatedNp === null || negative ? null : Math.max(0, radiatedNp) / apertureM;
  return {
    frequencyHz,
    totalNpPerM,
    dissipationNpPerM,
    leakageNpPerM,
    trusted: !warnings.some((warning) => warning.includes(DISTRUST)),
    warnings: [...new Set(warnings)],
  };
}
