import { BLOCK_SIZE, ORDERS, SINES } from "./basis.ts";
import { gaussLegendre, type Quadrature } from "./special.ts";

const WITHIN_SLOT = gaussLegendre(64);
const NEAR = gaussLegendre(6);
const FAR = gaussLegendre(4);
/** In slot lengths. */
const FAR_FROM = 4;

/** Quadrature points along a slot, with k·fₚ and fₚ′ at each, weights included. */
interface SampledBasis {
  readonly pointsM: Float64Array;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/**
 * Coupling through the air over an infinite ground plane:
 * ∬ (k² fₚ f_q − fₚ′ f_q′) e^(−jkR) / (2πR) du du′, with fₚ = sin(αₚu).
 */
export class OutsideCoupling {
  /** A slot with itself, where R² = Δz² + (w/4)². */
  readonly self = new Float64Array(BLOCK_SIZE);
  private readonly k: number;
  private readonly farFromM: number;
  private readonly near: SampledBasis;
  private readonly far: SampledBasis;

  constructor(k: number, slotLengthM: number, slotWidthM: number) {
    this.k = k;
    this.farFromM = FAR_FROM * slotLengthM;
    this.near = sample(NEAR, k, slotLengthM);
    this.far = sample(FAR, k, slotLengthM);
    integrate(sample(WITHIN_SLOT, k, slotLengthM), k, 0, slotWidthM / 4, this.self);
  }

  /** Adds the coupling of a slot (rows) with one that lies `alongM` beyond it and `acrossM` beside it (columns). */
  addPair(alongM: number, acrossM: number, block: Float64Array): void {
    integrate(alongM > this.farFromM ? this.far : this.near, this.k, alongM, acrossM, block);
  }
}

function sample({ nodes, weights }: Quadrature, k: number, lengthM: number): SampledBasis {
  const at = (shape: (phase: number, order: number) => number): Float64Array =>
    Float64Array.from(nodes.flatMap((node, i) => ORDERS.map((p) => weights[i] * shape(p * Math.PI * node, p))));
  return {
    pointsM: Float64Array.from(nodes, (node) => node * lengthM),
    values: at((phase) => k * lengthM * Math.sin(phase)),
    slopes: at((phase, p) => p * Math.PI * Math.cos(phase)),
  };
}

/** The kernel summed over the second slot: for each q, against k·f_q (re, im) and against f_q′ (re, im). */
const inner = new Float64Array(4 * SINES);

function integrate(basis: SampledBasis, k: number, alongM: number, acrossM: number, block: Float64Array): void {
  const { pointsM, values, slopes } = basis;
  for (let a = 0; a < pointsM.length; a++) {
    for (let i = 0; i < inner.length; i++) inner[i] = 0;
    for (let b = 0; b < pointsM.length; b++) {
      const dz = alongM + pointsM[b] - pointsM[a];
      const r = Math.sqrt(dz * dz + acrossM * acrossM);
      const size = 1 / (2 * Math.PI * r);
      const re = size * Math.cos(k * r);
      const im = -size * Math.sin(k * r);
      for (let q = 0; q < SINES; q++) {
        const value = values[b * SINES + q];
        const slope = slopes[b * SINES + q];
        inner[4 * q] += re * value;
        inner[4 * q + 1] += im * value;
        inner[4 * q + 2] += re * slope;
        inner[4 * q + 3] += im * slope;
      }
    }
    for (let p = 0; p < SINES; p++) {
      const value = values[a * SINES + p];
      const slope = slopes[a * SINES + p];
      for (let q = 0; q < SINES; q++) {
        block[2 * (p * SINES + q)] += value * inner[4 * q] - slope * inner[4 * q + 2];
        block[2 * (p * SINES + q) + 1] += value * inner[4 * q + 1] - slope * inner[4 * q + 3];
      }
    }
  }
}
