import { type Cut, highest, type Sample, wrappedSamples } from "./pattern.ts";

export interface CutFigures {
  readonly frequencyHz: number;
  readonly peakDb: number;
  readonly peakDeg: number;
  /** Between the half-power points. */
  readonly beamwidthDeg: number | null;
  /** The highest level outside the main lobe, relative to the peak. */
  readonly sidelobeDb: number | null;
  /** Says why a figure is null. */
  readonly warnings: string[];
}

const HALF_POWER_DB = 10 * Math.log10(2);
/** A dip ends the main lobe only if the level climbs this far again; less is noise or ripple. */
const LOBE_RISE_DB = 1;

export function cutFigures(cut: Cut): CutFigures {
  const peak = highest(cut.anglesDeg.map((angleDeg, i) => ({ angleDeg, levelDb: cut.levelsDb[i] })));
  const figures = { frequencyHz: cut.frequencyHz, peakDb: peak.levelDb, peakDeg: peak.angleDeg };
  const sides = sidesOfPeak(cut);
  const edges = sides.map(halfPowerEdge);
  const [left, right] = edges;
  if (!left || !right) {
    const reason = "the level does not fall 3 dB on both sides of the peak within the cut";
    const warnings = [`Beamwidth and sidelobe level are not defined: ${reason}.`];
    return { ...figures, beamwidthDeg: null, sidelobeDb: null, warnings };
  }
  const mainLobe = new Set([left, right].flatMap((edge, i) => lobe(sides[i], edge.index)).map(({ id }) => id));
  const outside = sides.flat().filter(({ id }) => !mainLobe.has(id));
  return {
    ...figures,
    beamwidthDeg: left.awayDeg + right.awayDeg,
    sidelobeDb: outside.length > 0 ? highest(outside).levelDb - peak.levelDb : null,
    warnings: outside.length > 0 ? [] : ["Sidelobe level is not defined: the cut holds only the main lobe."],
  };
}

/** A sample whose angle is its distance from the peak. */
interface Step extends Sample {
  readonly id: number;
}

/** The two walks away from the peak. They cross ±180° where the cut does, and end at the cut's unmeasured gap. */
function sidesOfPeak(cut: Cut): Step[][] {
  const samples = wrappedSamples(cut);
  const count = samples.length;
  const gapsDeg = samples.map(({ angleDeg }, i) =>
    i + 1 < count ? samples[i + 1].angleDeg - angleDeg : samples[0].angleDeg + 360 - angleDeg,
  );
  const [widestDeg, nextDeg = 0] = gapsDeg.toSorted((a, b) => b - a);
  const openGap = widestDeg > 2 * nextDeg ? gapsDeg.indexOf(widestDeg) : -1;
  const start = samples.indexOf(highest(samples));
  return [-1, 1].map((way) => {
    const steps: Step[] = [{ id: start, angleDeg: 0, levelDb: samples[start].levelDb }];
    while (steps.length < count) {
      const here = steps[steps.length - 1];
      const id = (here.id + way + count) % count;
      const gap = way > 0 ? here.id : id;
      if (gap === openGap) break;
      steps.push({ id, angleDeg: here.angleDeg + gapsDeg[gap], levelDb: samples[id].levelDb });
    }
    return steps;
  });
}

function halfPowerEdge(side: readonly Step[]): { index: number; awayDeg: number } | undefined {
  const edgeDb = side[0].levelDb - HALF_POWER_DB;
  const index = side.findIndex(({ levelDb }) => levelDb <= edgeDb);
  if (index < 0) return undefined;
  const [inner, outer] = [side[index - 1], side[index]];
  const share = (inner.levelDb - edgeDb) / (inner.levelDb - outer.levelDb);
  return { index, awayDeg: inner.angleDeg + share * (outer.angleDeg - inner.angleDeg) };
}

/** One side of the main lobe: up to the first dip past the half-power edge. */
function lobe(side: readonly Step[], edge: number): readonly Step[] {
  let dip = edge;
  for (let i = edge + 1; i < side.length; i++) {
    if (side[i].levelDb <= side[dip].levelDb) dip = i;
    else if (side[i].levelDb > side[dip].levelDb + LOBE_RISE_DB) return side.slice(0, dip + 1);
  }
  return side;
}
