export interface Quadrature {
  /** Within 0 to 1. */
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** Gauss–Legendre nodes on [0, 1], by Newton's method on the Legendre polynomial. */
export function gaussLegendre(count: number): Quadrature {
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let i = 0; i < count; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [value, before] = [x, 1];
      for (let n = 2; n <= count; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    nodes.push((1 + x) / 2);
    weights.push(1 / ((1 - x * x) * slope * slope));
  }
  return { nodes, weights };
}

/** J₀(x) = (2/π) ∫ cos(x sin t) dt over a quarter turn. The midpoint rule is exact once it has more than x/4 points. */
export function besselJ0(x: number): number {
  const count = Math.ceil(Math.abs(x) / 3) + 6;
  let total = 0;
  for (let i = 0; i < count; i++) total += Math.cos(x * Math.sin(((i + 0.5) * Math.PI) / (2 * count)));
  return total / count;
}
