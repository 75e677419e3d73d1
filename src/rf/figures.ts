import { type Cut, highest, levelBetween, type Sample, wrappedSamples } from "./pattern.ts";
import { FLOOR_DB } from "./units.ts";

export interface CutFigures {
  readonly frequencyHz: number;
  readonly peakDb: number;
  readonly peakDeg: number;
  /** Between the half-power points. */
  readonly beamwidthDeg: number | null;
  /** The highest level outside the main lobe, relative to the peak. */
  readonly sidelobeDb: number | null;
  /** The peak over the level opposite it. */
  readonly frontToBackDb: number | null;
  /** By angle, with levels relative to the peak. */
  readonly nulls: readonly Sample[];
  /** Says why a figure is null. */
  readonly undefinedFigures: string[];
}

const HALF_POWER_DB = 10 * Math.log10(2);
/** A dip ends the main lobe only if the level climbs again: a little and for a good stretch, or far. Less is noise. */
const LOBE = { slightDb: 1, stretchOfHalfWidth: 0.25, clearDb: 3 };
/** A dip is a null if the level climbs this far on both sides of it. */
const NULL_DEPTH_DB = 6;

export function cutFigures(cut: Cut): CutFigures {
  const samples = wrappedSamples(cut);
  const peak = highest(samples);
  const sides = sidesOfPeak(samples);
  const [left, right] = sides.map(halfPowerEdge);
  const mainLobe = new Set(
    left && right && [left, right].flatMap((edge, i) => lobe(sides[i], edge.index)).map(({ id }) => id),
  );
  const outside = left && right ? sides.flat().filter(({ id }) => !mainLobe.has(id)) : [];
  const oppositeDb = levelBetween(samples, peak.angleDeg + 180);
  const backDb = oppositeDb !== undefined && oppositeDb > FLOOR_DB ? oppositeDb : undefined;
  const undefinedFigures = [
    !(left && right) &&
      "Beamwidth and sidelobe level are not defined: the level does not fall 3 dB on both sides of the peak within the cut.",
    left && right && outside.length === 0 && "Sidelobe level is not defined: the cut holds only the main lobe.",
    backDb === undefined && "Front-to-back is not defined: the cut has no level opposite the peak.",
  ];
  const nulls = [...new Set(sides.flatMap(dips))]
    .sort((a, b) => a - b)
    .map((id) => ({ angleDeg: samples[id].angleDeg, levelDb: samples[id].levelDb - peak.levelDb }));
  return {
    frequencyHz: cut.frequencyHz,
    peakDb: peak.levelDb,
    peakDeg: peak.angleDeg,
    beamwidthDeg: left && right ? left.awayDeg + right.awayDeg : null,
    sidelobeDb: outside.length > 0 ? highest(outside).levelDb - peak.levelDb : null,
    frontToBackDb: backDb === undefined ? null : peak.levelDb - backDb,
    nulls,
    undefinedFigures: undefinedFigures.filter((reason) => typeof reason === "string"),
  };
}

function dips(side: readonly Step[]): number[] {
  const found: number[] = [];
  let [top, bottom] = [side[0], side[0]];
  for (const step of side) {
    const isDeep = top.levelDb - bottom.levelDb >= NULL_DEPTH_DB;
    if (isDeep && step.levelDb - bottom.levelDb >= NULL_DEPTH_DB) found.push(bottom.id);
    if (step.levelDb > top.levelDb || found.at(-1) === bottom.id) [top, bottom] = [step, step];
    // Of equal samples, both walks must pick the same one.
    else if (step.levelDb < bottom.levelDb || (step.levelDb === bottom.levelDb && step.id < bottom.id)) bottom = step;
  }
  return found;
}

/** A sample whose angle is its distance from the peak. */
interface Step extends Sample {
  readonly id: number;
}

/** The two walks away from the peak. They cross ±180° where the cut does, and end at the cut's unmeasured gap. */
function sidesOfPeak(samples: readonly Sample[]): Step[][] {
  const count = samples.length;
  const gapsDeg = samples.map(({ angleDeg }, i) =>
    i + 1 < count ? samples[i + 1].angleDeg - angleDeg : samples[0].angleDeg + 360 - angleDeg,
  );
  const [widestDeg, nextDeg = 0] = gapsDeg.toSorted((a, b) => b - a);
  const openGap = widestDeg > 2 * nextDeg || widestDeg > 90 ? gapsDeg.indexOf(widestDeg) : -1;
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
    const riseDb = side[i].levelDb - side[dip].levelDb;
    const lasts = side[i].angleDeg - side[dip].angleDeg >= LOBE.stretchOfHalfWidth * side[edge].angleDeg;
    if (riseDb <= 0) dip = i;
    else if (riseDb > (lasts ? LOBE.slightDb : LOBE.clearDb)) return side.slice(0, dip + 1);
  }
  return side;
}
