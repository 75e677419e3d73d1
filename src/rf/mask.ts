import { largest, mean } from "../../common/numbers.ts";
import { type Cut, frontSamples, highest, type Sample } from "./pattern.ts";
import { toRadians } from "./units.ts";

export const SHAPES = ["cosecant-squared", "flat-top"] as const;

export interface Mask {
  readonly shape: (typeof SHAPES)[number];
  readonly fromDeg: number;
  readonly toDeg: number;
  /** Peak to peak about the shape. */
  readonly rippleDb: number;
  /** The sidelobe region runs from −90° up to this angle, */
  readonly sidelobesBelowDeg: number;
  /** and from this one up to 90°. */
  readonly sidelobesAboveDeg: number;
  /** Relative to the pattern's peak. */
  readonly sidelobeDb: number;
  /** At the design frequency. */
  readonly s11Db: number;
}

export interface MaskVerdict {
  readonly rippleDb: number | null;
  readonly sidelobeDb: number | null;
  /** RMS difference from the shape, over the shaped region. */
  readonly rmsDb: number | null;
  /** Of a table of limits: how far the worst point lies inside them, or if negative, outside. */
  readonly margin?: { readonly db: number; readonly angleDeg: number };
  /** Null where the cut breaks no limit but does not cover the mask, or where only noise breaks one. */
  readonly pass: boolean | null;
  readonly warnings: string[];
}

const COVERED_REACH_DEG = 80;
const COVERED_STEP_DEG = 2;
/** Tables report to 0.1°, so a 2° step can be stored a little wider. */
const ANGLE_SLACK_DEG = 0.11;
/** Noise this far under a level moves it by less than 1 dB. */
const CLEAR_OF_NOISE_DB = 10;

/** The wanted level, 0 dB at its highest. */
export function shapeDb(mask: Mask, angleDeg: number): number {
  if (mask.shape === "flat-top") return 0;
  const topDeg = Math.min(Math.abs(mask.fromDeg), Math.abs(mask.toDeg));
  return 20 * Math.log10(Math.sin(toRadians(topDeg)) / Math.abs(Math.sin(toRadians(angleDeg))));
}

function inSidelobeRegion(mask: Mask, angleDeg: number): boolean {
  return angleDeg <= mask.sidelobesBelowDeg || angleDeg >= mask.sidelobesAboveDeg;
}

/** Level less shape, over the shaped region. */
export function shapeErrorsDb(cut: Cut, mask: Mask): number[] {
  const samples = frontSamples(cut);
  const inside = samples.filter(({ angleDeg }) => angleDeg >= mask.fromDeg && angleDeg <= mask.toDeg);
  return [...inside, ...edgeSamples(samples, [mask.fromDeg, mask.toDeg])].map(
    ({ angleDeg, levelDb }) => levelDb - shapeDb(mask, angleDeg),
  );
}

export function judgeCut(cut: Cut, mask: Mask): MaskVerdict {
  const samples = frontSamples(cut);
  const errorsDb = shapeErrorsDb(cut, mask);
  const warnings: string[] = [];

  const middleDb = mean(errorsDb);
  const shaped = errorsDb.length >= 2;
  const rippleDb = shaped ? largest(errorsDb) + largest(errorsDb.map((each) => -each)) : null;
  const rmsDb = shaped ? Math.sqrt(mean(errorsDb.map((each) => (each - middleDb) ** 2))) : null;
  if (!shaped) warnings.push(`Ripple is not defined: the cut has under two points from ${shapedSpan(mask)}.`);

  // Sidelobes are relative to the peak, so a cut that may have missed the peak says nothing about them.
  const sawPeak = shaped && samples[0].angleDeg <= mask.fromDeg && samples[samples.length - 1].angleDeg >= mask.toDeg;
  const sidelobes = [
    ...samples.filter(({ angleDeg }) => inSidelobeRegion(mask, angleDeg)),
    ...edgeSamples(samples, [mask.sidelobesBelowDeg, mask.sidelobesAboveDeg]),
  ];
  const peakDb = largest(samples.map(({ levelDb }) => levelDb));
  const sidelobeDb = sawPeak && sidelobes.length > 0 ? highest(sidelobes).levelDb - peakDb : null;
  if (sidelobeDb === null) {
    warnings.push(`Sidelobes are not judged: that takes a cut across ${shapedSpan(mask)} and into their region.`);
  }
  if (samples.length > 0 && largest(cut.levelsDb) > peakDb) {
    warnings.push("The pattern's peak lies beyond ±90°. Is the antenna facing away from the horn?");
  }

  const gap = coverageGap(samples, -COVERED_REACH_DEG, COVERED_REACH_DEG);
  const noise = samples.length > 0 ? noiseWarning(cut, peakDb, mask.sidelobeDb) : undefined;
  warnings.push(...[gap, noise].filter((warning) => warning !== undefined));
  const fails = (rippleDb ?? -Infinity) >= mask.rippleDb || (sidelobeDb ?? -Infinity) >= mask.sidelobeDb;
  const undecided = fails ? noise !== undefined : gap !== undefined || rippleDb === null || sidelobeDb === null;
  return { rippleDb, sidelobeDb, rmsDb, pass: undecided ? null : !fails, warnings };
}

/** `limitDb` is the lowest limit, relative to the peak. */
export function noiseWarning({ noiseFloorDb = -Infinity }: Cut, peakDb: number, limitDb: number): string | undefined {
  if (noiseFloorDb - peakDb <= limitDb - CLEAR_OF_NOISE_DB) return undefined;
  return (
    `The noise floor is only ${(peakDb - noiseFloorDb).toFixed(1)} dB under the peak, too near the limit of ` +
    `${limitDb} dB: a failure may be the noise's. Raise the generator's level and measure again.`
  );
}

const shapedSpan = (mask: Mask): string => `${mask.fromDeg}° to ${mask.toDeg}°`;

/** A region's worst level is often at its very edge. Where that lies between two near samples, interpolate. */
function edgeSamples(samples: readonly Sample[], edgesDeg: readonly number[]): Sample[] {
  return edgesDeg.flatMap((angleDeg) => {
    const after = samples.findIndex((sample) => sample.angleDeg >= angleDeg);
    if (after < 1 || samples[after].angleDeg === angleDeg) return [];
    const [a, b] = [samples[after - 1], samples[after]];
    const stepDeg = b.angleDeg - a.angleDeg;
    if (stepDeg > COVERED_STEP_DEG + ANGLE_SLACK_DEG) return [];
    return [{ angleDeg, levelDb: a.levelDb + ((b.levelDb - a.levelDb) * (angleDeg - a.angleDeg)) / stepDeg }];
  });
}

/** Says why the samples do not cover these angles, if they do not. */
export function coverageGap(samples: readonly Sample[], fromDeg: number, toDeg: number): string | undefined {
  const warning = "The cut does not cover the mask, so it can fail but not pass";
  // −180° is listed as 180°.
  const anglesDeg = [...(samples.at(-1)?.angleDeg === 180 ? [-180] : []), ...samples.map(({ angleDeg }) => angleDeg)];
  const [lowDeg, highDeg] = [fromDeg + ANGLE_SLACK_DEG, toDeg - ANGLE_SLACK_DEG];
  if (!(anglesDeg[0] <= lowDeg && anglesDeg[anglesDeg.length - 1] >= highDeg))
    return `${warning}: it must reach from ${fromDeg}° to ${toDeg}°.`;
  const wide = anglesDeg.findIndex(
    (angleDeg, i) =>
      angleDeg > lowDeg &&
      anglesDeg[i - 1] < highDeg &&
      angleDeg - anglesDeg[i - 1] > COVERED_STEP_DEG + ANGLE_SLACK_DEG,
  );
  if (wide < 0) return undefined;
  return `${warning}: it steps from ${anglesDeg[wide - 1]}° to ${anglesDeg[wide]}°, and no step may be over ${COVERED_STEP_DEG}°.`;
}
