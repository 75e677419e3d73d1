/**
 * A complex symmetric system, solved by LDLᵀ without pivoting: half the work of LU. Radiation makes the matrix's
 * imaginary part definite, which keeps the pivots away from zero. Every complex array holds re, im, re, im.
 */
export class SymmetricSystem {
  /** Row by row. Only the lower triangle is read; `factorise` turns it into L, with 1/D on the diagonal. */
  readonly matrix: Float64Array;
  readonly size: number;

  constructor(size: number) {
    this.size = size;
    this.matrix = new Float64Array(2 * size * size);
  }

  factorise(): void {
    const { matrix: y, size } = this;
    for (let i = 0; i < size; i++) {
      const row = 2 * i * size;
      // First the row becomes L·D,
      for (let j = 1; j < i; j++) {
        const other = 2 * j * size;
        let re = 0;
        let im = 0;
        for (let k = 0; k < 2 * j; k += 2) {
          re += y[row + k] * y[other + k] - y[row + k + 1] * y[other + k + 1];
          im += y[row + k] * y[other + k + 1] + y[row + k + 1] * y[other + k];
        }
        y[row + 2 * j] -= re;
        y[row + 2 * j + 1] -= im;
      }
      // then L, and what is left on the diagonal is the pivot.
      let pivotRe = y[row + 2 * i];
      let pivotIm = y[row + 2 * i + 1];
      for (let j = 0; j < i; j++) {
        const diagonal = 2 * j * (size + 1);
        const re = y[row + 2 * j];
        const im = y[row + 2 * j + 1];
        const lRe = re * y[diagonal] - im * y[diagonal + 1];
        const lIm = re * y[diagonal + 1] + im * y[diagonal];
        y[row + 2 * j] = lRe;
        y[row + 2 * j + 1] = lIm;
        pivotRe -= re * lRe - im * lIm;
        pivotIm -= re * lIm + im * lRe;
      }
      const norm = pivotRe * pivotRe + pivotIm * pivotIm;
      y[row + 2 * i] = pivotRe / norm;
      y[row + 2 * i + 1] = -pivotIm / norm;
    }
  }

  /** After `factorise`: the x for which Y x = `right`. */
  solve(right: Float64Array): Float64Array {
    const { matrix: y, size } = this;
    const x = right.slice();
    const eliminate = (to: number, entry: number, from: number): void => {
      x[2 * to] -= y[entry] * x[2 * from] - y[entry + 1] * x[2 * from + 1];
      x[2 * to + 1] -= y[entry] * x[2 * from + 1] + y[entry + 1] * x[2 * from];
    };
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) eliminate(i, 2 * (i * size + j), j);
    for (let i = 0; i < size; i++) {
      const diagonal = 2 * i * (size + 1);
      const re = x[2 * i];
      x[2 * i] = re * y[diagonal] - x[2 * i + 1] * y[diagonal + 1];
      x[2 * i + 1] = re * y[diagonal + 1] + x[2 * i + 1] * y[diagonal];
    }
    for (let i = size - 1; i > 0; i--) for (let j = 0; j < i; j++) eliminate(j, 2 * (i * size + j), i);
    return x;
  }
}
