import { largest } from "../../common/numbers.ts";
import { coverageGap, type MaskVerdict, noiseWarning } from "./mask.ts";
import { type Cut, levelBetween, wrappedSamples } from "./pattern.ts";

/** Relative to the pattern's peak. A limit runs straight from one row to the next, where both have it. */
export interface Limit {
  readonly angleDeg: number;
  readonly upperDb?: number;
  readonly lowerDb?: number;
}

export interface LimitTable {
  readonly shape: "table";
  /** By angle, which may repeat for a step. */
  readonly limits: readonly Limit[];
}

export function judgeLimits(cut: Cut, { limits }: LimitTable): MaskVerdict {
  const samples = wrappedSamples(cut);
  const peakDb = largest(cut.levelsDb);
  const between = limits.slice(1).flatMap((to, i) => {
    const from = limits[i];
    return samples
      .filter(({ angleDeg }) => angleDeg > from.angleDeg && angleDeg < to.angleDeg)
      .map(({ angleDeg, levelDb }) => {
        const share = (angleDeg - from.angleDeg) / (to.angleDeg - from.angleDeg);
        const along = (a?: number, b?: number): number | undefined =>
          a === undefined || b === undefined ? undefined : a + share * (b - a);
        return {
          angleDeg,
          levelDb,
          upperDb: along(from.upperDb, to.upperDb),
          lowerDb: along(from.lowerDb, to.lowerDb),
        };
      });
  });
  const margins = [...between, ...limits.map((limit) => ({ ...limit, levelDb: levelBetween(samples, limit.angleDeg) }))]
    .flatMap(({ angleDeg, levelDb, upperDb = Infinity, lowerDb = -Infinity }) =>
      levelDb === undefined
        ? []
        : [{ angleDeg, db: Math.min(upperDb - (levelDb - peakDb), levelDb - peakDb - lowerDb) }],
    )
    .filter(({ db }) => db < Infinity);
  const worst = margins.length > 0 ? margins.reduce((a, b) => (b.db < a.db ? b : a)) : undefined;

  const gap = coverageGap(samples, limits[0].angleDeg, limits[limits.length - 1].angleDeg);
  // The limits are relative to the peak, which lies where the table has lower limits.
  const beam = limits.filter(({ lowerDb }) => lowerDb !== undefined);
  const sawPeak = beam.every(({ angleDeg }) => levelBetween(samples, angleDeg) !== undefined);
  const noise = noiseWarning(cut, peakDb, -largest(limits.map(({ upperDb = 0 }) => -upperDb)));
  const fails = worst !== undefined && worst.db < 0;
  const undecided = fails ? noise !== undefined || !sawPeak : gap !== undefined || !worst;
  return {
    rippleDb: null,
    sidelobeDb: null,
    rmsDb: null,
    margin: worst,
    pass: undecided ? null : !fails,
    warnings: [gap, noise].filter((warning) => warning !== undefined),
  };
}
