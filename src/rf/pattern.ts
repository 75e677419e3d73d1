import { AnechoicError } from "../../common/errors.ts";
import { wrapDeg } from "../../common/numbers.ts";
import { formatFrequencies, formatFrequency } from "./units.ts";

/** One frequency's pattern. Angles rise, and are from broadside, positive towards the load end. */
export interface Cut {
  readonly frequencyHz: number;
  readonly anglesDeg: readonly number[];
  readonly levelsDb: readonly number[];
  readonly phasesDeg?: readonly number[];
  /** What the receiver read with RF off, on the scale of `levelsDb`. */
  readonly noiseFloorDb?: number;
}

export interface Pattern {
  readonly kind: "pattern";
  /** `gain_dbi` is absolute. `level_db` is as received, so only its differences describe the antenna. */
  readonly quantity: "gain_dbi" | "level_db";
  /** By rising frequency. */
  readonly cuts: readonly Cut[];
  readonly emulated: boolean;
  /** From the horn to the table's axis, where it is known. */
  readonly distanceM?: number;
}

/** Frequencies this close are one: files round them. */
export function sameFrequency(aHz: number, bHz: number): boolean {
  return Math.abs(aHz - bHz) <= 1e-6 * Math.max(aHz, bHz);
}

/** The cut at a frequency. Cuts are never interpolated, because a leaky-wave beam moves with frequency. */
export function cutAt(pattern: Pattern, frequencyHz: number): Cut {
  const cut = pattern.cuts.find((each) => sameFrequency(each.frequencyHz, frequencyHz));
  if (cut) return cut;
  const held = pattern.cuts.map((each) => each.frequencyHz);
  const nearest = held.reduce((a, b) => (Math.abs(a - frequencyHz) <= Math.abs(b - frequencyHz) ? a : b));
  const hint = held.length > 3 ? ` The nearest is ${formatFrequency(nearest)}.` : "";
  throw new AnechoicError(
    "out-of-range",
    `The pattern has no cut at ${formatFrequency(frequencyHz)}: it holds ${formatFrequencies(held)}.${hint}`,
  );
}

export interface Sample {
  readonly angleDeg: number;
  readonly levelDb: number;
}

/** A cut's samples with their angles wrapped into (−180°, 180°], in rising order. */
export function wrappedSamples(cut: Cut): Sample[] {
  return cut.anglesDeg
    .map((angleDeg, i) => ({ angleDeg: wrapDeg(angleDeg), levelDb: cut.levelsDb[i] }))
    .sort((a, b) => a.angleDeg - b.angleDeg);
}

/** The samples within ±90°: the half-space that a slotted board radiates into. */
export function frontSamples(cut: Cut): Sample[] {
  return wrappedSamples(cut).filter(({ angleDeg }) => Math.abs(angleDeg) <= 90);
}

export function highest(samples: readonly Sample[]): Sample {
  return samples.reduce((a, b) => (b.levelDb > a.levelDb ? b : a));
}
