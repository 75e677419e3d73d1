import { largest, mean, wrapDeg } from "../../../common/numbers.ts";
import { type Cut, type Pattern, UNSTATED_FREQUENCY } from "../../rf/pattern.ts";
import { formatFrequency } from "../../rf/units.ts";
import type { ReadOptions } from "../read-options.ts";
import { badFile } from "../text.ts";

/** One reading of a file. With `phiDeg`, its angle is theta on a sphere. */
export interface Point {
  readonly line: number;
  readonly frequencyHz: number;
  readonly angleDeg: number;
  readonly phiDeg?: number;
  readonly levelDb: number;
  readonly phaseDeg?: number;
  readonly noiseFloorDb?: number;
}

export interface FileFacts extends Pick<Pattern, "quantity" | "gainKind" | "distanceM"> {
  readonly name: string;
  readonly emulated?: boolean;
  /** What was chosen or assumed in reading. */
  readonly notes: string[];
  /** The component's unit vector turns round where a cut crosses the pole. */
  readonly flipsAtPole?: boolean;
}

/** No receiver or solver gives a level beyond this, and instruments mark "no reading" with far larger numbers. */
const LEVEL_LIMIT_DB = 1000;
const ANGLE_LIMIT_DEG = 720;
/** Files round their planes' angles. */
const PLANE_SLACK_DEG = 0.01;
/** A table's overlap repeats a few angles. More than this share, differing by more than noise, is a second cut. */
const [REPEATED_SHARE, REPEAT_NOISE_DB] = [0.1, 0.5];

/** Makes a pattern of a file's points, which may come in any order. */
export function assemble(points: readonly Point[], facts: FileFacts, options: ReadOptions): Pattern {
  const { name, notes, quantity } = facts;
  if (points.length === 0) throw badFile(name, undefined, "the file holds no readings.");
  for (const { line, frequencyHz, angleDeg, levelDb } of points) {
    if (!(frequencyHz >= 0 && frequencyHz < Infinity)) throw badFile(name, line, "the frequency must be above zero.");
    if (!(Math.abs(angleDeg) <= ANGLE_LIMIT_DEG))
      throw badFile(name, line, `${angleDeg}° is beyond ±${ANGLE_LIMIT_DEG}°.`);
    if (!(Math.abs(levelDb) <= LEVEL_LIMIT_DB)) throw badFile(name, line, `${levelDb} is not a level in decibels.`);
  }
  const isSphere = points[0].phiDeg !== undefined;
  if (!isSphere && options.phiDeg !== undefined) notes.push("The file holds no sphere, so --phi was not used.");
  const byFrequency = groupBy(
    isSphere ? plane(points, facts, options.phiDeg) : points,
    ({ frequencyHz }) => frequencyHz,
  );
  if (byFrequency.has(UNSTATED_FREQUENCY) && options.frequencyHz !== undefined) {
    notes.push(`The file states no frequency, and was taken to be at ${formatFrequency(options.frequencyHz)}.`);
  }
  const cuts = [...byFrequency]
    .sort(([a], [b]) => a - b)
    .map(([frequencyHz, group]) =>
      cutOf(frequencyHz || (options.frequencyHz ?? UNSTATED_FREQUENCY), group, facts, options),
    );
  const gainKind = quantity === "gain_dbi" ? (facts.gainKind ?? options.gainKind) : undefined;
  return {
    kind: "pattern",
    quantity,
    gainKind,
    cuts,
    emulated: facts.emulated ?? false,
    distanceM: facts.distanceM,
    notes: [...new Set(notes)],
  };
}

function groupBy(points: readonly Point[], key: (point: Point) => number): Map<number, Point[]> {
  const groups = new Map<number, Point[]>();
  for (const point of points) {
    const group = groups.get(key(point));
    if (group) group.push(point);
    else groups.set(key(point), [point]);
  }
  return groups;
}

/** Joins the half-planes at phi and phi + 180°, the second as negative angles. */
function plane(
  points: readonly Point[],
  { name, notes, flipsAtPole }: FileFacts,
  askedDeg: number | undefined,
): Point[] {
  const planesDeg = [...new Set(points.map(({ phiDeg = 0 }) => phiDeg))].sort((a, b) => a - b);
  const topDb = largest(points.map(({ levelDb }) => levelDb));
  // A plane is as good as its other half, so the half nearer 0° names it.
  const atPeak = new Set(
    points.filter(({ levelDb }) => levelDb > topDb - 1e-4).map(({ phiDeg = 0 }) => wrapDeg(2 * phiDeg)),
  );
  const peaksDeg = planesDeg.filter((each) => atPeak.has(wrapDeg(2 * each)));
  const phiDeg = askedDeg ?? peaksDeg.reduce((a, b) => (Math.abs(wrapDeg(b)) < Math.abs(wrapDeg(a)) ? b : a));
  if (askedDeg === undefined && planesDeg.length > 1) {
    notes.push(`This is the cut at phi = ${Number(phiDeg.toFixed(3))}°, through the peak. Choose another with --phi.`);
  }
  const halfAt = (atDeg: number): Point[] => {
    const foundDeg = planesDeg.find((each) => Math.abs(wrapDeg(each - atDeg)) < PLANE_SLACK_DEG);
    return points.filter((point) => point.phiDeg === foundDeg);
  };
  const near = halfAt(phiDeg);
  const key = ({ frequencyHz, angleDeg }: Point): string => `${frequencyHz} ${wrapDeg(angleDeg)}`;
  const taken = new Set(near.map(key));
  const far = halfAt(phiDeg + 180)
    .map((point) => ({
      ...point,
      angleDeg: 0 - point.angleDeg,
      phaseDeg: point.phaseDeg !== undefined && flipsAtPole ? wrapDeg(point.phaseDeg + 180) : point.phaseDeg,
    }))
    .filter((point) => !taken.has(key(point)));
  if (near.length + far.length > 0) return near.concat(far);
  const shown = planesDeg.map((each) => `${Number(each.toFixed(3))}°`);
  const held = shown.length > 8 ? `${shown.slice(0, 3).join(", ")} and so on to ${shown.at(-1)}` : shown.join(", ");
  throw badFile(name, undefined, `it has no cut at phi = ${phiDeg}°. For --phi it has ${held}.`);
}

function cutOf(
  frequencyHz: number,
  points: readonly Point[],
  { name, notes }: FileFacts,
  { repeats }: ReadOptions,
): Cut {
  const groups = [...groupBy(points, ({ angleDeg }) => angleDeg + 0)]
    .sort(([a], [b]) => a - b)
    .map(([, group]) => group);
  const apartFromFirst = (group: readonly Point[], byDb: number): Point | undefined =>
    group.find(({ levelDb }) => Math.abs(levelDb - group[0].levelDb) > byDb);
  const clashes = groups.filter((group) => apartFromFirst(group, REPEAT_NOISE_DB));
  if (repeats === undefined && clashes.length > REPEATED_SHARE * groups.length) {
    const [[first]] = clashes;
    const problem = `${first.angleDeg}° has another value on line ${first.line}, as ${clashes.length} of ${groups.length} angles have`;
    const remedy = "If the file holds several cuts, keep one. Otherwise choose with --repeats mean, first or last.";
    throw badFile(name, apartFromFirst(clashes[0], REPEAT_NOISE_DB)?.line, `${problem}. ${remedy}`);
  }
  if (repeats === undefined && groups.some((group) => apartFromFirst(group, 0))) {
    notes.push("Angles that come more than once were averaged in power. Choose otherwise with --repeats.");
  }
  const merged = groups.map((group) => {
    if (repeats === "last") return group[group.length - 1];
    if (repeats === "first" || !apartFromFirst(group, 0)) return group[0];
    return { ...group[0], levelDb: 10 * Math.log10(mean(group.map(({ levelDb }) => 10 ** (levelDb / 10)))) };
  });
  return {
    frequencyHz,
    anglesDeg: merged.map(({ angleDeg }) => angleDeg + 0),
    levelsDb: merged.map(({ levelDb }) => levelDb),
    phasesDeg: merged.every(({ phaseDeg }) => phaseDeg !== undefined)
      ? merged.map(({ phaseDeg = 0 }) => phaseDeg)
      : undefined,
    noiseFloorDb: merged[0].noiseFloorDb,
  };
}
