import { type Complex, complex, div, exp, mul, power, scale } from "../rf/complex.ts";

/**
 * A slot's voltage is Σ cₚ sin(αₚu), with αₚ = pπ/l and u from its near end. Three sines agree best with full-wave
 * results: with more, the thin-slot approximation's own error shows. The solver's inner loops are written for three.
 */
export const SINES = 3;
export const ORDERS = [1, 2, 3] as const;

/** Moves γ off ±jαₚ, where the integrals below are 0/0, by too little to show in a result. */
export function offPoles(gamma: Complex, lengthM: number): Complex {
  const order = (Math.abs(gamma.im) * lengthM) / Math.PI;
  const onPole = Math.abs(gamma.re) * lengthM < 1e-5 && order > 0.5 && Math.abs(order - Math.round(order)) < 1e-5;
  return onPole ? complex(gamma.re, gamma.im * (1 + 2e-5)) : gamma;
}

/** γ² + αₚ² */
export function detuning(gamma: Complex, order: number, lengthM: number): Complex {
  const square = mul(gamma, gamma);
  return complex(square.re + ((order * Math.PI) / lengthM) ** 2, square.im);
}

/** Aₚ(γ) = ∫ sin(αₚu) e^(−γu) du = αₚ (1 − (−1)ᵖ e^(−γl)) / (γ² + αₚ²), for each order. */
export function sineIntegrals(gamma: Complex, lengthM: number): Complex[] {
  const safe = offPoles(gamma, lengthM);
  const across = safe.re * lengthM > 40 ? complex(0) : exp(scale(safe, -lengthM));
  return ORDERS.map((order) => {
    const sign = order % 2 === 0 ? -1 : 1;
    const ends = complex(1 + sign * across.re, sign * across.im);
    return scale(div(ends, detuning(safe, order, lengthM)), (order * Math.PI) / lengthM);
  });
}

export const reciprocal = (a: Complex): Complex => scale(complex(a.re, -a.im), 1 / power(a));

/** One slot's or one pair's 3 × 3 admittances, row by row, each as a real and an imaginary part. */
export const BLOCK_SIZE = 2 * SINES * SINES;
