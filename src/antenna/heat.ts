import { type Leakage, leakageAt, type MeasuredGuide } from "../rf/leakage.ts";
import { type Design, nominalModel } from "./design.ts";
import { cutoffHz, propagation } from "./guide.ts";

/** A guide's leakage, less the heat of a measured bare `line`, or else less the heat that the design's guide would make. */
export function leakageOnDesign(
  guide: MeasuredGuide,
  frequencyHz: number,
  { design, line, apertureM }: { design: Design; line?: MeasuredGuide; apertureM?: number },
): Leakage {
  const model = nominalModel(design);
  const singleMode = frequencyHz > cutoffHz(model) && frequencyHz < 2 * cutoffHz(model);
  const heat = line ?? (singleMode ? propagation(model, frequencyHz).re : null);
  const leakage = leakageAt(guide, frequencyHz, heat, apertureM);
  if (heat === null) {
    leakage.warnings.push(
      "Heat is not estimated: the design's guide has no single mode here. Give this guide's design, or a reference line.",
    );
  }
  return leakage;
}
