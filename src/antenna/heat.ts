import { type Leakage, leakageAt, type MeasuredGuide } from "../rf/leakage.ts";
import { type Design, nominalModel } from "./design.ts";
import { cutoffHz, propagation } from "./guide.ts";

/** A guide's leakage, less the heat of a measured bare `line`, or else less the heat that the design's guide would make. */
export function leakageOnDesign(
  guide: MeasuredGuide,
  frequencyHz: number,
  { design, line, apertureM }: { design: Design; line?: MeasuredGuide; apertureM?: number },
): Leakage {
  const heat = line ?? heatOf(design, frequencyHz);
  const leakage = leakageAt(guide, frequencyHz, heat, apertureM);
  if (heat === null) {
    leakage.warnings.push(
      "Heat is not estimated: the design's guide has no single mode here. Give this guide's design, or a reference line.",
    );
  }
  return leakage;
}

/** In Np/m. Null where the design's guide carries no single mode. */
export function heatOf(design: Design, frequencyHz: number): number | null {
  const model = nominalModel(design);
  return frequencyHz > cutoffHz(model) && frequencyHz < 2 * cutoffHz(model) ? propagation(model, frequencyHz).re : null;
}
