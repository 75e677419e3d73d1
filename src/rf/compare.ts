import { AnechoicError } from "../../common/errors.ts";
import { largest, mean, sum, wrapDeg } from "../../common/numbers.ts";
import { cutFigures } from "./figures.ts";
import { covers, magnitudeAt, type Network } from "./network.ts";
import { type Cut, levelBetween, wrappedSamples } from "./pattern.ts";
import { dbToField, FLOOR_DB, fieldToDb, formatFrequencies } from "./units.ts";

/** Nulls move with the least change, so differences in decibels count only this near the peak. */
export const COMPARED_DB = 20;

/** The first less the second. Shapes are compared with each cut's peak at 0 dB. */
export interface CutDifference {
  readonly points: number;
  readonly peakDb: number;
  readonly peakDeg: number;
  readonly beamwidthDeg: number | null;
  readonly sidelobeDb: number | null;
  readonly rmsDb: number;
  readonly maxDb: number;
  readonly maxAtDeg: number;
  /** The energy of the difference of field magnitudes, over the second's. */
  readonly patternErrorDb: number;
}

export function compareCuts(first: Cut, second: Cut): CutDifference {
  const [a, b] = [first, second].map(cutFigures);
  // The finer cut is the one that is interpolated.
  const swap = first.anglesDeg.length > second.anglesDeg.length;
  const [coarse, fine] = (swap ? [second, first] : [first, second]).map(wrappedSamples);
  const pairs = coarse.flatMap(({ angleDeg, levelDb }) => {
    const otherDb = levelBetween(fine, angleDeg);
    if (otherDb === undefined) return [];
    return [{ angleDeg, aDb: (swap ? otherDb : levelDb) - a.peakDb, bDb: (swap ? levelDb : otherDb) - b.peakDb }];
  });
  const strong = pairs
    .filter(({ aDb, bDb }) => Math.max(aDb, bDb) > -COMPARED_DB)
    .map(({ angleDeg, aDb, bDb }) => ({ angleDeg, db: aDb - bDb }));
  if (strong.length === 0)
    throw new AnechoicError("out-of-range", `The two cuts share no angle within ${COMPARED_DB} dB of a peak.`);
  const worst = strong.reduce((x, y) => (Math.abs(y.db) > Math.abs(x.db) ? y : x));
  const less = (x: number | null, y: number | null): number | null => (x === null || y === null ? null : x - y);
  const error =
    sum(pairs.map(({ aDb, bDb }) => (dbToField(aDb) - dbToField(bDb)) ** 2)) /
    sum(pairs.map(({ bDb }) => dbToField(bDb) ** 2));
  return {
    points: pairs.length,
    peakDb: a.peakDb - b.peakDb,
    peakDeg: wrapDeg(a.peakDeg - b.peakDeg),
    beamwidthDeg: less(a.beamwidthDeg, b.beamwidthDeg),
    sidelobeDb: less(a.sidelobeDb, b.sidelobeDb),
    rmsDb: Math.sqrt(mean(strong.map(({ db }) => db ** 2))),
    maxDb: worst.db,
    maxAtDeg: worst.angleDeg,
    patternErrorDb: Math.max(FLOOR_DB, 10 * Math.log10(error)),
  };
}

/** Of one parameter's magnitude, the first less the second. */
export interface TraceDifference {
  /** At the frequency asked for. */
  readonly db: number;
  /** Over the shared band, in decibels and in linear magnitude. */
  readonly rmsDb: number;
  readonly maxMagnitude: number;
}

/** S11, and S21 where both have it. */
export function compareNetworks(first: Network, second: Network, frequencyHz: number): TraceDifference[] {
  const shared = sharedFrequencies(first, second);
  return first.s.slice(0, Math.min(2, second.s.length)).map((_, row) => {
    const both = (hz: number): number[] => [first, second].map((network) => magnitudeAt(network, row, hz));
    const inDb = ([a, b]: number[]): number => fieldToDb(a) - fieldToDb(b);
    const pairs = shared.map(both);
    return {
      db: inDb(both(frequencyHz)),
      rmsDb: Math.sqrt(mean(pairs.map((pair) => inDb(pair) ** 2))),
      maxMagnitude: largest(pairs.map(([a, b]) => Math.abs(a - b))),
    };
  });
}

/** The first's frequencies that the second covers. */
export function sharedFrequencies(first: Network, second: Network): number[] {
  const shared = first.frequenciesHz.filter((frequencyHz) => covers(second, frequencyHz));
  if (shared.length > 0) return shared;
  const [a, b] = [first, second].map(({ frequenciesHz }) => formatFrequencies(frequenciesHz));
  throw new AnechoicError("out-of-range", `The two have no frequency in common: one holds ${a}, and the other ${b}.`);
}
