import { type CutFigures, cutFigures } from "./figures.ts";
import { judgeCut, type Mask, type MaskVerdict } from "./mask.ts";
import { frequenciesOf, type Measurement } from "./measurement.ts";
import { covers, type NetworkFigures, networkFigures } from "./network.ts";
import { cutAt, type Pattern, sameFrequency } from "./pattern.ts";
import { formatFrequencies, formatFrequency } from "./units.ts";

export interface PatternAnalysis extends CutFigures {
  readonly kind: "pattern";
  readonly quantity: Pattern["quantity"];
  readonly mask?: Omit<MaskVerdict, "warnings">;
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
  readonly mask?: Mask;
}

const USUAL_FREQUENCY_HZ = 10e9;

/** The figures of a pattern or a network at one frequency. `warnings` says why any is null. */
export function analyze(measurement: Measurement, options: AnalyzeOptions = {}): Analysis {
  const { mask } = options;
  const notes: string[] = [];
  const frequencyHz = options.frequencyHz ?? defaultFrequencyHz(measurement, notes);
  if (measurement.kind === "network") {
    const figures = networkFigures(measurement, frequencyHz);
    return {
      kind: "network",
      ...figures,
      mask: mask && { pass: figures.s11Db < mask.s11Db },
      warnings: [...notes, ...figures.warnings],
    };
  }
  const cut = cutAt(measurement, frequencyHz);
  const figures = cutFigures(cut);
  const analysis: PatternAnalysis = {
    kind: "pattern",
    quantity: measurement.quantity,
    ...figures,
    warnings: [...notes, ...figures.warnings],
  };
  if (!mask) return analysis;
  const { warnings, ...verdict } = judgeCut(cut, mask);
  return { ...analysis, mask: verdict, warnings: [...analysis.warnings, ...warnings] };
}

function defaultFrequencyHz(measurement: Measurement, notes: string[]): number {
  const held = frequenciesOf(measurement);
  const holdsUsual =
    measurement.kind === "network"
      ? covers(measurement, USUAL_FREQUENCY_HZ)
      : held.some((hz) => sameFrequency(hz, USUAL_FREQUENCY_HZ));
  if (holdsUsual) return USUAL_FREQUENCY_HZ;
  const middleHz = held[(held.length - 1) >> 1];
  if (held.length > 1)
    notes.push(
      `No frequency was named, so these figures are at ${formatFrequency(middleHz)}, the middle of ${formatFrequencies(held)}.`,
    );
  return middleHz;
}
