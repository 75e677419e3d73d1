import { AnechoicError } from "../../common/errors.ts";
import { type CutFigures, cutFigures } from "./figures.ts";
import { judgeLimits, type LimitTable } from "./limit-table.ts";
import { judgeCut, type Mask, type MaskVerdict } from "./mask.ts";
import { frequenciesOf, type Measurement } from "./measurement.ts";
import { covers, magnitudeAt, type Network, type NetworkFigures, networkFigures } from "./network.ts";
import { cutAt, type GainKind, type Pattern, sameFrequency, UNSTATED_FREQUENCY } from "./pattern.ts";
import { formatFrequencies, formatFrequency } from "./units.ts";

export interface PatternAnalysis extends CutFigures {
  readonly kind: "pattern";
  readonly quantity: Pattern["quantity"];
  readonly gainKind?: GainKind;
  /** Of the peak, given the antenna's S11. */
  readonly gains?: { readonly ieeeDbi: number; readonly realizedDbi: number };
  readonly mask?: Omit<MaskVerdict, "warnings">;
  readonly warnings: string[];
}

export interface NetworkAnalysis extends NetworkFigures {
  readonly kind: "network";
  /** Whether S11 is under the mask's limit. */
  readonly mask?: { readonly pass: boolean };
}

export type Analysis = PatternAnalysis | NetworkAnalysis;

export interface AnalyzeOptions {
  /** Left out, it is 10 GHz where the measurement holds that, and else its middle frequency. */
  readonly frequencyHz?: number;
  readonly mask?: Mask | LimitTable;
  /** The antenna's match, to give a pattern's gain both with and without it. */
  readonly sparams?: Network;
  /** For a pattern that does not say. */
  readonly gainKind?: GainKind;
}

const USUAL_FREQUENCY_HZ = 10e9;

/** The figures of a pattern or a network at one frequency. `warnings` and `undefinedFigures` say why any is null. */
export function analyze(measurement: Measurement, options: AnalyzeOptions = {}): Analysis {
  const { mask, sparams } = options;
  const warnings: string[] = [];
  const frequencyHz = options.frequencyHz ?? commonFrequencyHz([measurement], warnings);
  if (measurement.kind === "network") {
    if (mask?.shape === "table" || sparams) {
      throw new AnechoicError(
        "bad-argument",
        "These are S-parameters, and a table of limits or a second S11 goes with a pattern.",
      );
    }
    const figures = networkFigures(measurement, frequencyHz, mask?.s11Db);
    return {
      kind: "network",
      ...figures,
      mask: mask && { pass: figures.s11Db < mask.s11Db },
      warnings: [...warnings, ...figures.warnings],
    };
  }
  const cut = cutAt(measurement, frequencyHz);
  const figures = cutFigures(cut);
  if (cut.frequencyHz === UNSTATED_FREQUENCY)
    figures.undefinedFigures.push("The frequency is not defined: the file states none.");
  const { quantity } = measurement;
  const gainKind = quantity === "gain_dbi" ? (measurement.gainKind ?? options.gainKind) : undefined;
  const gains = sparams && bothGains({ ...measurement, gainKind }, figures, sparams);
  const analysis: PatternAnalysis = { kind: "pattern", quantity, gainKind, gains, ...figures, warnings };
  if (!mask) return analysis;
  const { warnings: doubts, ...verdict } = mask.shape === "table" ? judgeLimits(cut, mask) : judgeCut(cut, mask);
  if (mask.shape === "table")
    figures.undefinedFigures.push("A table of limits has a margin, and no ripple or sidelobe level.");
  return { ...analysis, mask: verdict, warnings: [...warnings, ...doubts] };
}

/** Mismatch is counted once: realized gain = gain × (1 − |S11|²). */
function bothGains(
  { quantity, gainKind }: Pattern,
  { frequencyHz, peakDb }: CutFigures,
  sparams: Network,
): PatternAnalysis["gains"] {
  const refuse = (problem: string): never => {
    throw new AnechoicError("bad-argument", `Gain and realized gain cannot be given: ${problem}`);
  };
  if (quantity !== "gain_dbi") refuse("the pattern holds levels as received.");
  if (gainKind === "directivity") refuse("the pattern holds directivity, which leaves out the antenna's losses.");
  if (gainKind === undefined)
    refuse("the pattern does not say whether it counts the mismatch. Say so with --gain-kind realized or ieee.");
  if (frequencyHz === UNSTATED_FREQUENCY) refuse("the pattern states no frequency. Give it with --freq.");
  const s11 = magnitudeAt(sparams, 0, frequencyHz);
  if (s11 >= 1) refuse(`|S11| is ${s11.toFixed(3)}, so the antenna would accept no power. Check the calibration.`);
  const mismatchDb = 10 * Math.log10(1 - s11 ** 2);
  return gainKind === "ieee"
    ? { ieeeDbi: peakDb, realizedDbi: peakDb + mismatchDb }
    : { ieeeDbi: peakDb - mismatchDb, realizedDbi: peakDb };
}

/** 10 GHz if all hold it, or else the middle of those that all hold. */
export function commonFrequencyHz(measurements: readonly Measurement[], warnings: string[]): number {
  const allHold = (frequencyHz: number): boolean =>
    measurements.every((each) =>
      each.kind === "network"
        ? covers(each, frequencyHz)
        : each.cuts.some((cut) => sameFrequency(cut.frequencyHz, frequencyHz)),
    );
  if (allHold(USUAL_FREQUENCY_HZ)) return USUAL_FREQUENCY_HZ;
  const held =
    measurements.length > 1 ? frequenciesOf(measurements[0]).filter(allHold) : frequenciesOf(measurements[0]);
  if (held.length === 0) {
    const each = measurements
      .map(frequenciesOf)
      .map((all) =>
        all.at(-1) === UNSTATED_FREQUENCY ? "none that it states (give it with --freq)" : formatFrequencies(all),
      );
    throw new AnechoicError(
      "out-of-range",
      `The two have no frequency in common: one holds ${each.join(", and the other ")}.`,
    );
  }
  const middleHz = held[(held.length - 1) >> 1];
  if (held.length > 1)
    warnings.push(
      `No frequency was named, so this is at ${formatFrequency(middleHz)}, the middle of ${formatFrequencies(held)}.`,
    );
  return middleHz;
}
