import { LuDecomposition, Matrix } from "ml-matrix";
import { type Complex, complex, scale } from "./complex.ts";

/**
 * Z, Y, H or G to S. `signs` has 1 for each port whose voltage the matrix M gives, and −1 for each whose current it
 * gives; they make the diagonal D. With M normalised, S = D (M + I)⁻¹ (M − I). Without `ohms`, it is normalised already.
 */
export function hybridToS(
  matrix: readonly (readonly Complex[])[],
  signs: readonly number[],
  ohms?: readonly number[],
): Complex[][] | undefined {
  const n = signs.length;
  const factors = signs.map((sign, port) => (ohms ? ohms[port] ** (-sign / 2) : 1));
  const m = matrix.map((row, i) => row.map((value, j) => scale(value, factors[i] * factors[j])));
  const [re, im] = (["re", "im"] as const).map((part) => new Matrix(m.map((row) => row.map((value) => value[part]))));
  // A complex system is a real one of twice the size.
  const plus = Matrix.eye(n).add(re);
  const left = new Matrix(2 * n, 2 * n)
    .setSubMatrix(plus, 0, 0)
    .setSubMatrix(plus, n, n)
    .setSubMatrix(im, n, 0)
    .setSubMatrix(im.clone().neg(), 0, n);
  const right = new Matrix(2 * n, n).setSubMatrix(re.clone().sub(Matrix.eye(n)), 0, 0).setSubMatrix(im, n, 0);
  const lu = new LuDecomposition(left);
  if (lu.isSingular()) return undefined;
  const x = lu.solve(right);
  if (!Number.isFinite(x.sum())) return undefined;
  return signs.map((sign, i) => signs.map((_, j) => complex(sign * x.get(i, j), sign * x.get(n + i, j))));
}
