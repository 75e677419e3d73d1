import { add, type Complex, complex, div, mul, scale, sqrt } from "../rf/complex.ts";
import { BLOCK_SIZE, detuning, ORDERS, offPoles, reciprocal, SINES, sineIntegrals } from "./basis.ts";
import type { BoardModel } from "./design.ts";
import { propagation, substrateWavenumberSquared } from "./guide.ts";
import { besselJ0 } from "./special.ts";

/** Modes across the width and the height in a slot's own admittance, and TEm0 modes between two slots. */
const SELF_MODES_ACROSS = 160;
const SELF_MODES_UP = 10;
const PAIR_MODES = 5;

/** The entries (p, q) of a slot's own block that are not zero: sines of unlike parity do not couple. */
const SELF_ENTRIES = [
  [1, 1],
  [2, 2],
  [3, 3],
  [1, 3],
] as const;

/** A TEm0 mode, as it carries a wave from one slot to another. */
export interface GuideMode {
  readonly gamma: Complex;
  /** Kₘ = (kd² + γ²) / (γ a h) */
  readonly strength: Complex;
  /** Aₚ(γ) for each order. */
  readonly integrals: readonly Complex[];
  /** Kₘ (−1)^(p+1) Aₚ A_q, as a block. */
  readonly block: Float64Array;
  /** Xₘ = cos(mπx/a) J₀(mπw/2a): how well a slot at this offset meets the mode. */
  readonly overlap: (offsetM: number) => number;
}

/** Coupling through the guide's modes. All that does not depend on the slot table is computed once, here. */
export class InsideCoupling {
  /** TE10 first. */
  readonly modes: readonly GuideMode[];
  private readonly widthM: number;
  /** For each m, its part of each of SELF_ENTRIES (re, im), lacking only the factor cos²(mπx/a). */
  private readonly selfTerms = new Float64Array(SELF_MODES_ACROSS * 2 * SELF_ENTRIES.length);

  constructor(model: BoardModel, frequencyHz: number) {
    const { guideWidthM: a, heightM: h, slotLengthM: l, slotWidthM: w } = model;
    const kd2 = substrateWavenumberSquared(model, frequencyHz);
    const cutoff2 = (m: number, n: number): number => ((m * Math.PI) / a) ** 2 + ((n * Math.PI) / h) ** 2;
    const gammaOf = (m: number, n: number): Complex =>
      m === 1 && n === 0 ? propagation(model, frequencyHz) : sqrt(complex(cutoff2(m, n) - kd2.re, Math.abs(kd2.im)));
    const spread = (m: number): number => besselJ0((m * Math.PI * w) / (2 * a));
    this.widthM = a;

    for (let m = 0; m < SELF_MODES_ACROSS; m++) {
      // The sum over n converges like 1/n, so it starts from its tail: δpq l (kd² − αₚ²) (h/π)² / (N + ½).
      const tail = (l * (h / Math.PI) ** 2) / (SELF_MODES_UP + 0.5);
      let sums = SELF_ENTRIES.map(([p, q]) =>
        p === q ? scale(complex(kd2.re - ((p * Math.PI) / l) ** 2, kd2.im), tail) : complex(0),
      );
      for (let n = 0; n <= SELF_MODES_UP; n++) {
        const terms = modeTerms(gammaOf(m, n), cutoff2(m, n), l);
        sums = sums.map((total, i) => add(total, scale(terms[i], n === 0 ? 1 : 2)));
      }
      const weight = ((m === 0 ? 1 : 2) * spread(m) ** 2) / (a * h);
      sums.forEach(({ re, im }, i) => {
        this.selfTerms[2 * (m * SELF_ENTRIES.length + i)] = re * weight;
        this.selfTerms[2 * (m * SELF_ENTRIES.length + i) + 1] = im * weight;
      });
    }

    this.modes = Array.from({ length: PAIR_MODES }, (_, i) => {
      const m = i + 1;
      const gamma = gammaOf(m, 0);
      const strength = scale(reciprocal(gamma), cutoff2(m, 0) / (a * h));
      const integrals = sineIntegrals(gamma, l);
      const entries = ORDERS.flatMap((p) =>
        ORDERS.map((q) => scale(mul(strength, mul(integrals[p - 1], integrals[q - 1])), p % 2 === 0 ? -1 : 1)),
      );
      const block = Float64Array.from(entries.flatMap(({ re, im }) => [re, im]));
      const width = spread(m);
      const overlap = (offsetM: number): number => width * Math.cos(m * Math.PI * (0.5 + offsetM / a));
      return { gamma, strength, integrals, block, overlap };
    });
  }

  /** Adds a slot's coupling with itself. */
  addSelf(offsetM: number, block: Float64Array): void {
    const first = Math.cos(Math.PI * (0.5 + offsetM / this.widthM));
    const size = 2 * SELF_ENTRIES.length;
    totals.fill(0);
    // cos(mθ), by Chebyshev's recurrence.
    for (let m = 0, cosine = 1, before = first; m < SELF_MODES_ACROSS; m++) {
      for (let i = 0; i < size; i++) totals[i] += cosine * cosine * this.selfTerms[m * size + i];
      const next = 2 * first * cosine - before;
      before = cosine;
      cosine = next;
    }
    SELF_ENTRIES.forEach(([p, q], i) => {
      for (let part = 0; part < 2; part++) {
        block[2 * ((p - 1) * SINES + q - 1) + part] += totals[2 * i + part];
        if (p !== q) block[2 * ((q - 1) * SINES + p - 1) + part] += totals[2 * i + part];
      }
    });
  }
}

const totals = new Float64Array(BLOCK_SIZE);

/**
 * (kd² + γ²) Jpq − δpq l/2 for each of SELF_ENTRIES, where kd² + γ² is the mode's squared cut-off wavenumber and
 * Jpq = δpq (l/2) / (γ² + αₚ²) + α_q Aₚ / (γ (γ² + α_q²)).
 */
function modeTerms(exactGamma: Complex, cutoff2: number, l: number): Complex[] {
  const gamma = offPoles(exactGamma, l);
  const integrals = sineIntegrals(gamma, l);
  return SELF_ENTRIES.map(([p, q]) => {
    const own = p === q ? l / 2 : 0;
    const ends = scale(div(integrals[p - 1], gamma), (q * Math.PI) / l);
    const j = div(complex(ends.re + own, ends.im), detuning(gamma, q, l));
    return complex(cutoff2 * j.re - own, cutoff2 * j.im);
  });
}
