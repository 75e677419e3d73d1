import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { linspace, wrapDeg } from "../../common/numbers.ts";
import { DEFAULT_DESIGN } from "../../src/antenna/design.ts";
import { analyze } from "../../src/rf/analysis.ts";
import { compareCuts } from "../../src/rf/compare.ts";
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
    expect(figures.nulls.map(({ angleDeg }) => 10 * sin(angleDeg))).toEqual(
      linspace(-9, 9, 19)
        .filter(Boolean)
        .map((n) => expect.closeTo(n, 1)),
    );
    expect(figures.frontToBackDb).toBe(null);
  });

  test("a lobe keeps its width wherever it lies, across 0° and 360° too", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 359 }), (peakDeg) => {
        const figures = cutFigures(
          cutOf(linspace(0, 359, 360), (deg) => Math.max(-40, -3.0103 * (wrapDeg(deg - peakDeg) / 15) ** 2)),
        );
        expect(figures.beamwidthDeg).toBeCloseTo(30, 2);
        expect([figures.peakDeg, figures.frontToBackDb]).toEqual([wrapDeg(peakDeg), 40]);
      }),
    );
  });

  test("a flat pattern has no beamwidth, says why, and still has a peak", () => {
    expect(cutFigures(cutOf(FRONT, () => 3))).toMatchObject({
      peakDb: 3,
      beamwidthDeg: null,
      undefinedFigures: expect.arrayContaining([expect.stringMatching(/3 dB/)]),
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

test("a flat-top mask has its ripple about a level line, and may lie across broadside", () => {
  const flat = { ...mask, shape: "flat-top", fromDeg: -10, toDeg: 10, sidelobesBelowDeg: -20, sidelobesAboveDeg: 20 };
  const sloping = (slope) => cutOf(FRONT, (deg) => (Math.abs(deg) <= 10 ? slope * deg : -30));
  expect([0.05, 0.11].map((slope) => judgeCut(sloping(slope), flat))).toMatchObject([
    { rippleDb: 1, pass: true },
    { pass: false },
  ]);
});

describe("a table of limits", () => {
  const limits = [
    [-90, -20],
    [0, -20],
    [0, 0],
    [10, 0, -2],
    [30, 0, -12],
    [40, 0],
    [40, -20],
    [90, -20],
  ];
  const table = {
    shape: "table",
    limits: limits.map(([angleDeg, upperDb, lowerDb]) => ({ angleDeg, upperDb, lowerDb })),
  };
  const judged = (anglesDeg, levelDb) =>
    analyze({ kind: "pattern", cuts: [cutOf(anglesDeg, levelDb)] }, { mask: table }).mask;

  test("runs straight between its rows, and takes the stricter side of a step", () => {
    expect(judged(FRONT, ideal).pass).toBe(true);
    expect(judged(FRONT, (deg) => (deg === 20 ? -7.5 : ideal(deg)))).toMatchObject({
      pass: false,
      margin: { db: -0.5, angleDeg: 20 },
    });
    expect(judged(FRONT, (deg) => (deg === 40 ? -19 : ideal(deg)))).toMatchObject({
      pass: false,
      margin: { db: -1, angleDeg: 40 },
    });
  });

  test("is not passed by a cut that does not cover it, nor failed by one that missed the beam", () => {
    expect([linspace(-80, 80, 161), linspace(-90, -10, 81)].map((anglesDeg) => judged(anglesDeg, ideal).pass)).toEqual([
      null,
      null,
    ]);
  });
});

test("gain and realized gain are told apart, and the mismatch is counted once", () => {
  const pattern = { kind: "pattern", quantity: "gain_dbi", cuts: [cutOf([0], () => 10)] };
  const sparams = (s11) => ({ kind: "network", frequenciesHz: [10e9], s: [[[complex(s11)]]] });
  const gains = (gainKind, s11 = 0.5) => analyze({ ...pattern, gainKind }, { sparams: sparams(s11) }).gains;
  expect(gains("ieee")).toEqual({ ieeeDbi: 10, realizedDbi: expect.closeTo(8.75, 2) });
  expect(gains("realized")).toEqual({ ieeeDbi: expect.closeTo(11.25, 2), realizedDbi: 10 });
  expect(() => gains(undefined)).toThrow(/--gain-kind/);
  expect(() => gains("ieee", 1.01)).toThrow(/calibration/);
});

test("a comparison takes the first less the second, on different grids and at different levels", () => {
  const lobe = (atDeg, peakDb) => (deg) => peakDb - 3.0103 * ((deg - atDeg) / 15) ** 2;
  const same = compareCuts(cutOf(linspace(-90, 90, 361), lobe(0, 5)), cutOf(linspace(-40, 40, 9), lobe(0, 2)));
  expect(same).toMatchObject({ points: 9, peakDb: 3, peakDeg: 0, rmsDb: expect.closeTo(0, 9) });
  expect(compareCuts(cutOf(FRONT, lobe(4, 0)), cutOf(linspace(-20, 90, 111), lobe(0, 0)))).toMatchObject({
    peakDeg: 4,
    maxAtDeg: 42,
    maxDb: expect.closeTo(4.28, 2),
  });
  expect(() => compareCuts(cutOf([0, 1], lobe(0, 0)), cutOf([50, 51], lobe(0, 0)))).toThrow(/share no angle/);
});

describe("a network's figures", () => {
  const onePort = (...s11) => ({ kind: "network", frequenciesHz: [9e9, 11e9], s: [[s11]], referenceOhms: [50] });

  test("a turning phase between points does not read as loss", () => {
    expect(analyze(onePort(polar(0.5, 0), polar(0.5, 3)))).toMatchObject({
      s11Db: expect.closeTo(-6.02, 2),
      vswr: expect.closeTo(3, 9),
    });
  });

  test("the matched band is the unbroken one about the frequency", () => {
    const network = {
      ...onePort(...[0.1, 0.5, 0.2, 0.1, 0.5].map((size) => complex(size))),
      frequenciesHz: [8e9, 9e9, 10e9, 11e9, 12e9],
    };
    const { matchedBand, returnLossDb } = analyze(network);
    expect([matchedBand.fromHz / 1e9, matchedBand.toHz / 1e9, returnLossDb]).toEqual(
      [9.613, 11.541, 13.979].map((value) => expect.closeTo(value, 3)),
    );
    expect(analyze(network, { frequencyHz: 9e9 }).matchedBand).toBe(null);
    expect(analyze(network, { frequencyHz: 8e9 }).warnings).toEqual([expect.stringMatching(/may be wider/)]);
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
