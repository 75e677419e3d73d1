import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { linspace, wrapDeg } from "../../common/numbers.ts";
import { DEFAULT_DESIGN } from "../../src/antenna/design.ts";
import { analyze } from "../../src/rf/analysis.ts";
import { complex, polar } from "../../src/rf/complex.ts";
import { cutFigures } from "../../src/rf/figures.ts";
import { judgeCut } from "../../src/rf/mask.ts";
import { parseFrequency, parseLength } from "../../src/rf/units.ts";

const { mask } = DEFAULT_DESIGN;
const sin = (deg) => Math.sin((deg * Math.PI) / 180);
const cutOf = (anglesDeg, levelDb, more) => ({
  frequencyHz: 10e9,
  anglesDeg,
  levelsDb: anglesDeg.map(levelDb),
  ...more,
});
const ideal = (deg) => (deg >= 10 && deg <= 30 ? 20 * Math.log10(sin(10) / sin(deg)) : deg > 0 && deg < 40 ? -12 : -25);
const FRONT = linspace(-90, 90, 181);

describe("a cut's figures", () => {
  test("a uniform line of ten wavelengths has the textbook beamwidth and sidelobe", () => {
    const sinc = (x) => (x === 0 ? 1 : Math.sin(x) / x);
    const figures = cutFigures(
      cutOf(linspace(-90, 90, 3601), (deg) => 20 * Math.log10(Math.abs(sinc(10 * Math.PI * sin(deg))) + 1e-9)),
    );
    expect(figures.beamwidthDeg).toBeCloseTo(5.08, 1);
    expect(figures.sidelobeDb).toBeCloseTo(-13.26, 1);
  });

  test("a lobe keeps its width wherever it lies, across 0° and 360° too", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 359 }), (peakDeg) => {
        const figures = cutFigures(
          cutOf(linspace(0, 359, 360), (deg) => Math.max(-40, -3.0103 * (wrapDeg(deg - peakDeg) / 15) ** 2)),
        );
        expect(figures.beamwidthDeg).toBeCloseTo(30, 2);
      }),
    );
  });

  test("a flat pattern has no beamwidth, says why, and still has a peak", () => {
    expect(cutFigures(cutOf(FRONT, () => 3))).toMatchObject({
      peakDb: 3,
      beamwidthDeg: null,
      warnings: [expect.stringMatching(/3 dB/)],
    });
  });
});

describe("the mask", () => {
  test("passes the ideal shape at any level", () => {
    const verdict = judgeCut(
      cutOf(FRONT, (deg) => ideal(deg) - 47),
      mask,
    );
    expect(verdict.pass).toBe(true);
    expect(verdict.rippleDb).toBeCloseTo(0, 9);
    expect(verdict.sidelobeDb).toBeCloseTo(-25, 9);
  });

  test.each([
    ["ripple", 20, 2.1],
    ["a sidelobe at the region's edge", 40, 7.1],
    ["a sidelobe at grazing", -90, 7.1],
  ])("fails %s", (_, atDeg, byDb) => {
    expect(
      judgeCut(
        cutOf(FRONT, (deg) => ideal(deg) + (deg === atDeg ? byDb : 0)),
        mask,
      ).pass,
    ).toBe(false);
  });

  test.each([
    ["is too narrow", linspace(-60, 60, 121)],
    ["is too coarse", linspace(-90, 90, 37)],
    ["has a hole", FRONT.filter((deg) => deg < 50 || deg > 55)],
  ])("a cut that %s can fail but not pass", (_, anglesDeg) => {
    expect(judgeCut(cutOf(anglesDeg, ideal), mask).pass).toBe(null);
    expect(
      judgeCut(
        cutOf(anglesDeg, (deg) => (deg === 45 ? -3 : ideal(deg))),
        mask,
      ).pass,
    ).toBe(false);
  });

  test("a failure that may be the noise's is no verdict", () => {
    const verdict = judgeCut(
      cutOf(FRONT, (deg) => Math.max(-16, ideal(deg)), { noiseFloorDb: -17 }),
      mask,
    );
    expect(verdict).toMatchObject({ pass: null, warnings: [expect.stringMatching(/noise floor/)] });
  });
});

describe("a network's figures", () => {
  const onePort = (...s11) => ({ kind: "network", frequenciesHz: [9e9, 11e9], s: [[s11]], referenceOhms: [50] });

  test("a turning phase between points does not read as loss", () => {
    expect(analyze(onePort(polar(0.5, 0), polar(0.5, 3)))).toMatchObject({
      s11Db: expect.closeTo(-6.02, 2),
      vswr: expect.closeTo(3, 9),
    });
  });

  test("a reflection above 1 has no VSWR", () => {
    const { vswr, warnings } = analyze(onePort(complex(1.01), complex(1.01)));
    expect(vswr).toBe(null);
    expect(warnings[0]).toMatch(/calibration/);
  });

  test("a frequency that is not covered is an error that gives the range", () => {
    expect(() => analyze(onePort(complex(0), complex(0)), { frequencyHz: 12e9 })).toThrow(/9 GHz, 11 GHz/);
  });
});

test("quantities are read with their units, and a bare number that could mean two things is refused", () => {
  expect(["10GHz", " 10 ghz ", "1e10", "10000 MHz"].map(parseFrequency)).toEqual([1e10, 1e10, 1e10, 1e10]);
  expect(parseLength("31mil")).toBe(0.0007874);
  expect(() => parseFrequency("10")).toThrow(/needs a unit/);
  expect(() => parseLength("120")).toThrow(/needs a unit/);
  expect(() => parseFrequency("0x10 GHz")).toThrow(/not a frequency/);
});
