import { expect, test } from "vitest";
import { leakage, readMeasurement } from "../../src/index.ts";
import { complex } from "../../src/rf/complex.ts";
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

testWithShared("in full wave, a bare line leaks nothing and a coupon does", () => {
  const coupon = (name) => readMeasurement(shared("fullwave/coupons", `${name}.s2p`));
  const reference = { measurement: coupon("line-120"), lengthM: 0.12 };
  const estimated = leakage(coupon("line-120"), { frequencyHz, lengthM: 0.12 });
  expect(estimated.totalNpPerM).toBeCloseTo(0.71, 1);
  expect(estimated.leakageNpPerM).toBeLessThan(0.03);
  expect(leakage(coupon("line-45"), { frequencyHz, lengthM: 0.045, reference }).leakageNpPerM).toBeLessThan(0.05);
  expect(leakage(coupon("p15-o0.625"), { frequencyHz, lengthM: 0.12, reference }).leakageNpPerM).toBeGreaterThan(1);
});
