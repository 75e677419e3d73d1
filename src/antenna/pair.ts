import {
  DISTRUST,
  doubtsAbout,
  type Leakage,
  type MeasuredGuide,
  RESOLUTION_NP,
  splitAttenuation,
} from "../rf/leakage.ts";
import { type Propagation, pairPropagation } from "../rf/line-pair.ts";
import { bracket } from "../rf/network.ts";
import { LIGHT_M_PER_S, toDegrees, wavenumber } from "../rf/units.ts";
import { type Design, nominalModel } from "./design.ts";
import { propagation } from "./guide.ts";
import { heatOf } from "./heat.ts";

export interface PairLeakage extends Leakage {
  readonly betaRadPerM: number;
  /** (β/k₀)² */
  readonly effectivePermittivity: number;
  readonly beamDeg: number | null;
}

/** A guide whose β is further than this from the design's is another kind, and the design says nothing of its heat. */
const SAME_KIND = 0.15;

/** α and β from one guide at two lengths. With `spacingM`, the beam is that of slots on alternating sides. */
export function leakageOfPair(
  guides: readonly [MeasuredGuide, MeasuredGuide],
  frequenciesHz: readonly number[],
  { design, line, spacingM }: { design: Design; line?: MeasuredGuide; spacingM?: number },
): PairLeakage[] {
  const designBeta = (frequencyHz: number): number => propagation(nominalModel(design), frequencyHz).im;
  const { points, guessed } = pairPropagation(...guides, designBeta);
  const heldHz = points.map(({ frequencyHz }) => frequencyHz);
  const extraM = Math.abs(guides[0].lengthM - guides[1].lengthM);
  return frequenciesHz.map((frequencyHz) => {
    const [below, above, share] = bracket(heldHz, frequencyHz);
    const at = (key: keyof Propagation): number => points[below][key] * (1 - share) + points[above][key] * share;
    const [alphaNpPerM, betaRadPerM] = [at("alphaNpPerM"), at("betaRadPerM")];
    const warnings = guides.flatMap((guide, i) => doubtsAbout(guide, i === 0 ? "the guide" : "its pair", frequencyHz));
    const gains = alphaNpPerM * extraM < -RESOLUTION_NP;
    if (gains)
      warnings.push(
        `The longer guide loses less than the shorter, so the figures ${DISTRUST}. Are the two lengths swapped?`,
      );
    if (guessed) {
      warnings.push(
        `The sweep gives β only to within steps of ${((2 * Math.PI) / extraM).toFixed(1)} rad/m. The value nearest the design's guide was taken.`,
      );
    }
    const sameKind = Math.abs(designBeta(frequencyHz) / betaRadPerM - 1) < SAME_KIND;
    const heat = line ?? (sameKind ? heatOf(design, frequencyHz) : null);
    if (heat === null)
      warnings.push("Heat is not estimated: this is not the design's guide. Give its design, or a reference line.");

    const index = betaRadPerM / wavenumber(frequencyHz);
    const sine = index - (spacingM ? LIGHT_M_PER_S / frequencyHz / (2 * spacingM) : 0);
    if (Math.abs(sine) > 1) {
      warnings.push(
        spacingM
          ? "There is no beam: at this spacing, the slots radiate none."
          : "There is no beam angle: the wave is slower than light, so it takes the slots' --spacing.",
      );
    }
    return {
      ...splitAttenuation(
        { frequencyHz, totalNpPerM: gains ? null : alphaNpPerM, lengthM: extraM, apertureM: extraM },
        heat,
        warnings,
      ),
      betaRadPerM,
      effectivePermittivity: index ** 2,
      beamDeg: Math.abs(sine) > 1 ? null : toDegrees(Math.asin(sine)),
    };
  });
}
