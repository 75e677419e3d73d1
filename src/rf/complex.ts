export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const polar = (size: number, radians: number): Complex =>
  complex(size * Math.cos(radians), size * Math.sin(radians));

export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const mul = (a: Complex, b: Complex): Complex => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const scale = (a: Complex, factor: number): Complex => complex(a.re * factor, a.im * factor);
export const power = (a: Complex): number => a.re * a.re + a.im * a.im;
export const abs = (a: Complex): number => Math.sqrt(power(a));
export const arg = (a: Complex): number => Math.atan2(a.im, a.re);
export const exp = (a: Complex): Complex => polar(Math.exp(a.re), a.im);
export const div = (a: Complex, b: Complex): Complex => scale(mul(a, complex(b.re, -b.im)), 1 / power(b));

/** The root with Re ≥ 0. On the negative real axis it is +j√|a|: a wave that travels forward. */
export function sqrt(a: Complex): Complex {
  const big = Math.sqrt((abs(a) + Math.abs(a.re)) / 2);
  if (big === 0) return complex(0);
  const small = Math.abs(a.im) / (2 * big);
  const sign = a.im < 0 ? -1 : 1;
  return a.re >= 0 ? complex(big, sign * small) : complex(small, sign * big);
}
