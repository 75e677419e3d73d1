import fc from "fast-check";
import { expect, test } from "vitest";
import { linspace } from "../../common/numbers.ts";
import { propagation } from "../../src/antenna/guide.ts";
import { leakageOfPair } from "../../src/antenna/pair.ts";
import { leakage, readMeasurement } from "../../src/index.ts";
import { add, complex, div, exp, mul, polar, scale } from "../../src/rf/complex.ts";
import { offsetFor } from "../../src/rf/leakage-chart.ts";
import { design, model } from "../support/chamber.js";
import { shared, testWithShared } from "../support/needs.js";

const frequencyHz = 10e9;
function guide(s11, s21) {
  const [reflected, through] = [[complex(s11)], [complex(s21)]];
  return {
    kind: "network",
    frequenciesHz: [frequencyHz],
    s: [
      [reflected, through],
      [through, reflected],
    ],
    referenceOhms: [50, 50],
  };
}

test("a known leakage comes back, apart from the heat and over the aperture", () => {
  const reference = { measurement: guide(0, Math.exp(-0.7 * 0.05)), lengthM: 0.05 };
  const result = leakage(guide(0, Math.exp(-0.7 * 0.2 - 1.5 * 0.1)), {
    frequencyHz,
    lengthM: 0.2,
    apertureM: 0.1,
    reference,
  });
  expect(result.dissipationNpPerM).toBeCloseTo(0.7, 9);
  expect(result.leakageNpPerM).toBeCloseTo(1.5, 9);
  expect(result.warnings).toEqual([]);
});

test.each([
  [0.2, 1.01, /calibration/],
  [0.6, 0.5, /poor match/],
  [0.1, 0.003, /horn/],
])("S11 %f with S21 %f is not passed off as valid", (s11, s21, warning) => {
  expect(leakage(guide(s11, s21), { frequencyHz, lengthM: 0.1 }).warnings.join()).toMatch(warning);
});

testWithShared("in full wave, a bare line leaks nothing, a coupon does, and a stop band is not trusted", async () => {
  const coupon = async (name, lengthM, more) =>
    leakage(await readMeasurement(shared("fullwave/coupons", `${name}.s2p`)), { frequencyHz, lengthM, ...more });
  const reference = { measurement: await readMeasurement(shared("fullwave/coupons/line-120.s2p")), lengthM: 0.12 };
  const estimated = await coupon("line-120", 0.12);
  expect(estimated.totalNpPerM).toBeCloseTo(0.71, 1);
  expect(estimated.leakageNpPerM).toBeLessThan(0.03);
  expect((await coupon("line-45", 0.045, { reference })).leakageNpPerM).toBeLessThan(0.05);
  expect(await coupon("p15-o0.625", 0.12, { reference })).toMatchObject({
    leakageNpPerM: expect.closeTo(1.2, 1),
    trusted: true,
  });
  expect(await coupon("p10.75-o2.5", 0.086)).toMatchObject({
    trusted: false,
    warnings: [expect.stringMatching(/stop band/)],
  });
});

test("a pair gives the α and β that random launchers hide, whichever is named first", () => {
  const frequenciesHz = linspace(9e9, 11e9, 41);
  const gamma = (hz) => add(propagation(model, hz), complex(1.3, 5));
  const launcher = fc.array(fc.integer({ min: 0, max: 628 }), { minLength: 3, maxLength: 3 }).map(([a, b, c]) => {
    const through = polar(0.8, c / 100);
    return [
      [polar(0.25, a / 100), through],
      [through, polar(0.2, b / 100)],
    ];
  });
  const cascade = ([[a11, a12], [a21, a22]], [[b11, b12], [b21, b22]]) => {
    const loop = (value) => div(value, add(complex(1), scale(mul(a22, b11), -1)));
    return [
      [add(a11, loop(mul(mul(a12, a21), b11))), loop(mul(a12, b12))],
      [loop(mul(a21, b21)), add(b22, loop(mul(mul(b12, b21), a22)))],
    ];
  };
  fc.assert(
    fc.property(launcher, launcher, fc.shuffledSubarray([0.045, 0.12], { minLength: 2 }), (left, right, lengthsM) => {
      const guides = lengthsM.map((lengthM) => {
        const points = frequenciesHz.map((hz) => {
          const through = exp(scale(gamma(hz), -lengthM));
          return [
            left,
            [
              [complex(0), through],
              [through, complex(0)],
            ],
            right,
          ].reduce(cascade);
        });
        return {
          lengthM,
          network: { frequenciesHz, s: [0, 1].map((i) => [0, 1].map((j) => points.map((point) => point[i][j]))) },
        };
      });
      const [result] = leakageOfPair(guides, [frequencyHz], { design, spacingM: 0.015 });
      expect(result.leakageNpPerM).toBeCloseTo(1.3, 6);
      expect(result.betaRadPerM).toBeCloseTo(gamma(frequencyHz).im, 6);
      const swapped = guides.map((each, i) => ({ ...each, lengthM: lengthsM[1 - i] }));
      expect(leakageOfPair(swapped, [frequencyHz], { design })).toMatchObject([{ totalNpPerM: null, trusted: false }]);
      expect(result.beamDeg).toBeCloseTo(21.3, 0);
    }),
  );
});

test("a chart is inverted on its rising branch, and refuses a rate above its peak", () => {
  const points = [
    [2, 0.6],
    [0.2, 0.4],
    [1, 1.2],
    [0.6, 0.8],
  ].map(([mm, leakageNpPerM]) => ({ offsetM: mm / 1e3, leakageNpPerM }));
  expect([0.1, 0.6, 1.2].map((rate) => 1e3 * offsetFor(points, rate))).toEqual(
    [0.1, 0.4, 1].map((mm) => expect.closeTo(mm, 9)),
  );
  expect(() => offsetFor(points, 4)).toThrow(/The peak is 1.200 Np\/m, at an offset of 1 mm/);
});
