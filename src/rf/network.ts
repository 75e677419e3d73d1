import { AnechoicError } from "../../common/errors.ts";
import { abs, type Complex } from "./complex.ts";
import { sameFrequency } from "./pattern.ts";
import { fieldToDb, formatFrequencies, formatFrequency } from "./units.ts";

export interface Network {
  readonly kind: "network";
  /** Rising. */
  readonly frequenciesHz: readonly number[];
  /** `s[i][j]` is the wave out of port i + 1 when port j + 1 is driven, over frequency: `s[1][0]` is S21. */
  readonly s: readonly (readonly (readonly Complex[])[])[];
  /** One for each port. */
  readonly referenceOhms: readonly number[];
  readonly emulated: boolean;
}

export interface NetworkFigures {
  readonly frequencyHz: number;
  readonly s11Db: number;
  readonly s21Db: number | null;
  readonly vswr: number | null;
  /** Says why a figure is null. */
  readonly warnings: string[];
}

export function covers(network: Network, frequencyHz: number): boolean {
  const held = network.frequenciesHz;
  const [first, last] = [held[0], held[held.length - 1]];
  return (frequencyHz >= first && frequencyHz <= last) || [first, last].some((end) => sameFrequency(end, frequencyHz));
}

/**
 * |S| out of `row` when port 1 is driven. Between points it interpolates the magnitude: a long guide's phase turns
 * fast, and a straight line between complex values would cut the corner and read as loss.
 */
export function magnitudeAt(network: Network, row: number, frequencyHz: number): number {
  const held = network.frequenciesHz;
  if (!covers(network, frequencyHz)) {
    const message = `The S-parameters do not cover ${formatFrequency(frequencyHz)}: they hold ${formatFrequencies(held)}.`;
    throw new AnechoicError("out-of-range", message);
  }
  const trace = network.s[row][0];
  let [below, above] = [0, held.length - 1];
  if (frequencyHz <= held[below]) return abs(trace[below]);
  if (frequencyHz >= held[above]) return abs(trace[above]);
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (held[middle] <= frequencyHz) below = middle;
    else above = middle;
  }
  const share = (frequencyHz - held[below]) / (held[above] - held[below]);
  return abs(trace[below]) * (1 - share) + abs(trace[above]) * share;
}

export function networkFigures(network: Network, frequencyHz: number): NetworkFigures {
  const s11 = magnitudeAt(network, 0, frequencyHz);
  const twoPort = network.s.length > 1;
  const warnings: string[] = [];
  if (s11 >= 1) warnings.push(`VSWR is not defined: |S11| is ${s11.toFixed(3)}, not under 1. Check the calibration.`);
  if (!twoPort) warnings.push("S21 is not defined: the network has one port.");
  return {
    frequencyHz,
    s11Db: fieldToDb(s11),
    s21Db: twoPort ? fieldToDb(magnitudeAt(network, 1, frequencyHz)) : null,
    vswr: s11 < 1 ? (1 + s11) / (1 - s11) : null,
    warnings,
  };
}
