const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A finite decimal number, or undefined. Unlike `Number`, it refuses "", "0x10" and "Infinity". */
export function parseDecimal(text: string): number | undefined {
  if (!DECIMAL.test(text)) return undefined;
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** Drops the noise that binary arithmetic leaves in the last digits: 0.1 + 0.2 gives 0.3. */
export function tidy(value: number): number {
  return Number(value.toPrecision(14)) + 0;
}

export function roundTo(value: number, step: number): number {
  return tidy(Math.round(value / step) * step);
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** Unlike `Math.max(...values)`, safe for any number of values. */
export function largest(values: Iterable<number>): number {
  let most = -Infinity;
  for (const value of values) if (value > most) most = value;
  return most;
}

/** `count` evenly spaced values, both ends included. */
export function linspace(first: number, last: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => (i === 0 ? first : tidy(first + ((last - first) * i) / (count - 1))));
}

/** The same direction, within (−180°, 180°]. */
export function wrapDeg(angleDeg: number): number {
  return tidy(angleDeg - 360 * Math.ceil((angleDeg - 180) / 360));
}
