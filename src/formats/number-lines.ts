const TAB = 0x09;
const CR = 0x0d;
const SPACE = 0x20;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const SMALL_E = 0x65;
/** Each of these is exact as a double. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Lines of numbers, packed into one array so that a large file makes no garbage. */
export class NumberLines {
  values: Float64Array;
  size = 0;
  /** For each line, its number in the file and the index of its first value. */
  readonly lines: number[] = [];
  readonly starts: number[] = [];

  constructor(capacity = 16) {
    this.values = new Float64Array(capacity);
  }

  countIn(index: number): number {
    return (this.starts[index + 1] ?? this.size) - this.starts[index];
  }

  add(line: number, numbers: readonly number[]): void {
    this.reserve(numbers.length);
    this.values.set(numbers, this.size);
    this.close(line, this.size + numbers.length);
  }

  /** Adds one line of a file, if it holds plain numbers between spaces and nothing else. */
  addPlain(line: number, bytes: Buffer, from: number, to: number): boolean {
    this.reserve((to - from + 1) >> 1);
    const end = readPlain(bytes, from, to, this.values, this.size);
    if (end <= this.size) return false;
    this.close(line, end);
    return true;
  }

  private close(line: number, end: number): void {
    this.lines.push(line);
    this.starts.push(this.size);
    this.size = end;
  }

  private reserve(count: number): void {
    if (this.size + count <= this.values.length) return;
    const larger = new Float64Array(2 * (this.size + count));
    larger.set(this.values);
    this.values = larger;
  }
}

/**
 * The hot path of a large file. Gives the index after the last value written, or −1. Digits and a power of ten that are
 * both exact give the rightly rounded double in one step (Clinger, 1990); any other number goes through `Number`.
 */
function readPlain(bytes: Buffer, from: number, to: number, values: Float64Array, firstIndex: number): number {
  let index = firstIndex;
  // A line's end is no part of a number, so the inner loops stop there without a test of their own.
  for (let at = from; at < to; at++) {
    let code = bytes[at];
    if (code === SPACE || code === TAB || code === CR) continue;
    const start = at;
    const negative = code === MINUS;
    if (negative || code === PLUS) code = bytes[++at];

    let whole = 0;
    let digits = 0;
    let pointAt = -1;
    for (; ; code = bytes[++at]) {
      if (code >= ZERO && code <= NINE) {
        whole = 10 * whole + (code - ZERO);
        digits++;
      } else if (code === POINT && pointAt < 0) pointAt = digits;
      else break;
    }
    if (digits === 0) return -1;

    let power = pointAt < 0 ? 0 : pointAt - digits;
    if ((code | 0x20) === SMALL_E) {
      code = bytes[++at];
      const sign = code === MINUS ? -1 : 1;
      if (code === MINUS || code === PLUS) code = bytes[++at];
      const first = at;
      let exponent = 0;
      for (; code >= ZERO && code <= NINE; code = bytes[++at]) exponent = 10 * exponent + (code - ZERO);
      if (at === first) return -1;
      power += sign * exponent;
    }
    if (at < to && code !== SPACE && code !== TAB && code !== CR) return -1;

    if (whole <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
      const size = power < 0 ? whole / POWERS_OF_TEN[-power] : whole * POWERS_OF_TEN[power];
      values[index++] = negative ? -size : size;
    } else {
      values[index] = Number(bytes.toString("latin1", start, at));
      if (!Number.isFinite(values[index++])) return -1;
    }
  }
  return index;
}
