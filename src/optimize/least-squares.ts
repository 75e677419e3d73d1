import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { type Candidate, costOf, type Problem, withinBounds } from "./problem.ts";

/** In units of a variable's scale. */
const DIFFERENCE_STEP = 1e-4;
/** A step that gains less than this share of the cost is the last. */
const CONVERGED = 1e-3;
const DAMPING_TRIES = 10;

/** Levenberg–Marquardt within bounds, on forward differences. A variable with min = max stays fixed. */
export function leastSquares(problem: Problem, start: readonly number[], maxSteps: number): Candidate {
  let values = withinBounds(problem, start);
  let residuals = problem.residuals(values);
  let cost = costOf(residuals);
  let damping = 1;

  for (let step = 0; step < maxSteps && Number.isFinite(cost); step++) {
    const slopes = usableSlopes(problem, values, residuals);
    if (slopes.length === 0) break;
    const jacobian = new Matrix(slopes.map(({ column }) => column));
    const curvature = jacobian.mmul(jacobian.transpose());
    const downhill = jacobian.mmul(Matrix.columnVector(residuals)).neg();

    const costBefore = cost;
    for (let tries = 0; tries < DAMPING_TRIES && cost === costBefore; tries++) {
      const factors = new CholeskyDecomposition(Matrix.eye(slopes.length, slopes.length, damping).add(curvature));
      const move = factors.isPositiveDefinite() ? factors.solve(downhill).getColumn(0) : slopes.map(() => 0);
      const moved = [...values];
      slopes.forEach(({ index }, i) => {
        moved[index] += move[i] * problem.variables[index].scale;
      });
      const trial = withinBounds(problem, moved);
      const trialResiduals = problem.residuals(trial);
      if (costOf(trialResiduals) < cost) {
        [values, residuals, cost] = [trial, trialResiduals, costOf(trialResiduals)];
        damping /= 3;
      } else {
        damping *= 4;
      }
    }
    if (costBefore - cost <= CONVERGED * costBefore) break;
  }
  return { values, cost };
}

/** The residuals' change for one scale of each variable, leaving out those that press against a bound. */
function usableSlopes(
  problem: Problem,
  values: readonly number[],
  residuals: readonly number[],
): { index: number; column: number[] }[] {
  return problem.variables.flatMap(({ min, max, scale }, index) => {
    if (min === max) return [];
    const step = values[index] + DIFFERENCE_STEP * scale > max ? -DIFFERENCE_STEP : DIFFERENCE_STEP;
    const moved = problem.residuals(values.with(index, values[index] + step * scale));
    const column = moved.map((residual, i) => (residual - residuals[i]) / step);
    const gradient = column.reduce((total, slope, i) => total + slope * residuals[i], 0);
    const pressed = gradient > 0 ? values[index] <= min : values[index] >= max;
    return pressed || !Number.isFinite(gradient) ? [] : [{ index, column }];
  });
}
