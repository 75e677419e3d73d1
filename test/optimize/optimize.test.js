import { expect, test } from "vitest";
import { evolve } from "../../src/optimize/genetic.ts";
import { leastSquares } from "../../src/optimize/least-squares.ts";
import { seededRandom } from "../../src/optimize/random.ts";

const square = (limit) => [0, 1].map(() => ({ min: -limit, max: limit, scale: 0.5 }));

test("least squares follows Rosenbrock's valley, and stops at a bound", () => {
  const residuals = ([x, y]) => [10 * (y - x * x), 1 - x];
  expect(leastSquares({ variables: square(2), residuals }, [-1.2, 1], 200).values).toEqual([
    expect.closeTo(1, 3),
    expect.closeTo(1, 3),
  ]);
  expect(leastSquares({ variables: square(0.5), residuals }, [0, 0], 200).values).toEqual([
    0.5,
    expect.closeTo(0.25, 2),
  ]);
});

test("the genetic algorithm finds the deepest of Rastrigin's valleys, where least squares does not", () => {
  const problem = {
    variables: square(5),
    residuals: (values) => values.flatMap((x) => [x, Math.sqrt(20) * Math.sin(Math.PI * x)]),
  };
  const random = seededRandom(1);
  const founders = Array.from({ length: 40 }, () => [random.uniform(2, 5), random.uniform(2, 5)]);
  expect(leastSquares(problem, founders[0], 50).cost).toBeGreaterThan(3);
  expect(evolve(problem, founders, { generations: 80, random })[0].cost).toBeLessThan(0.5);
});
