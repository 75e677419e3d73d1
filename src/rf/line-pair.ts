import { AnechoicError } from "../../common/errors.ts";
import { abs, add, arg, type Complex, complex, div, mul, scale, sqrt } from "./complex.ts";
import type { MeasuredGuide } from "./leakage.ts";
import { sameFrequency } from "./pattern.ts";

export interface Propagation {
  readonly frequencyHz: number;
  readonly alphaNpPerM: number;
  readonly betaRadPerM: number;
}

const TURN = 2 * Math.PI;
const less = (a: Complex, b: Complex): Complex => add(a, scale(b, -1));

/**
 * γ of a guide from two lengths of it, whatever launchers they share. With cascade matrices T₁ and T₂, the eigenvalues
 * of T₂T₁⁻¹ are e^(∓γΔL). Phase is known only to whole turns: `expectedBeta` settles them where the sweep cannot, and
 * `guessed` then says so.
 */
export function pairPropagation(
  a: MeasuredGuide,
  b: MeasuredGuide,
  expectedBeta: (frequencyHz: number) => number,
): { points: Propagation[]; guessed: boolean } {
  const [short, long] = a.lengthM < b.lengthM ? [a, b] : [b, a];
  const extraM = long.lengthM - short.lengthM;
  const { frequenciesHz } = short.network;
  if (!(extraM > 0)) throw new AnechoicError("bad-argument", "The two guides must differ in length.");
  if ([a, b].some(({ network }) => network.s.length !== 2))
    throw new AnechoicError("bad-argument", "Both guides of a pair must be two-ports.");
  if (
    long.network.frequenciesHz.length !== frequenciesHz.length ||
    !long.network.frequenciesHz.every((hz, i) => sameFrequency(hz, frequenciesHz[i]))
  ) {
    throw new AnechoicError("bad-argument", "The two guides must be measured at the same frequencies.");
  }

  let lastRad = 0;
  const points = frequenciesHz.flatMap((frequencyHz, i) => {
    const [first, second] = [short, long].map(({ network }) => network.s.flat().map((trace) => trace[i]));
    const through = extraThrough(first, second);
    if (!(abs(through) > 0 && abs(through) < Infinity && frequencyHz > 0)) return [];
    lastRad = -arg(through) + TURN * Math.round((lastRad + arg(through)) / TURN);
    return [{ frequencyHz, alphaNpPerM: -Math.log(abs(through)) / extraM, rad: lastRad }];
  });
  if (points.length === 0)
    throw new AnechoicError("out-of-range", "Nothing gets through one of the guides, so the pair gives no figure.");

  // A guided wave's phase lags no more than its group delay implies: 0 < β ≤ ω dβ/dω.
  const [start, later, middle] = [0, Math.ceil((points.length - 1) / 10), points.length >> 1].map((i) => points[i]);
  const mostRad = (1.2 * start.frequencyHz * (later.rad - start.rad)) / (later.frequencyHz - start.frequencyHz);
  const leastTurns = Math.ceil((-0.1 - start.rad) / TURN);
  const guessed = !(start.rad + TURN * (leastTurns + 1) > mostRad);
  const turns = guessed
    ? Math.max(leastTurns, Math.round((expectedBeta(middle.frequencyHz) * extraM - middle.rad) / TURN))
    : leastTurns;
  return {
    guessed,
    points: points.map(({ rad, ...point }) => ({ ...point, betaRadPerM: (rad + TURN * turns) / extraM })),
  };
}

/** e^(−γΔL), from each guide's S11, S12, S21 and S22. */
function extraThrough([a11, a12, a21, a22]: readonly Complex[], [b11, b12, b21, b22]: readonly Complex[]): Complex {
  const [detA, detB] = [less(mul(a11, a22), mul(a12, a21)), less(mul(b11, b22), mul(b12, b21))];
  const trace = div(less(add(mul(b11, a22), mul(a11, b22)), add(detA, detB)), mul(b21, a12));
  const product = div(mul(b12, a21), mul(b21, a12));
  const spread = sqrt(less(mul(trace, trace), scale(product, 4)));
  // Dividing by the root of their product, which is 1 for reciprocal guides, averages the two directions.
  const [plus, minus] = [add(trace, spread), less(trace, spread)].map((twice) =>
    div(twice, mul(complex(2), sqrt(product))),
  );
  const rough = div(b21, a21);
  return abs(less(plus, rough)) < abs(less(minus, rough)) ? plus : minus;
}
