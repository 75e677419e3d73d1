import { describe, expect, test } from "vitest";
import { mean } from "../../common/numbers.ts";
import { checkBench } from "../../src/acquire/check.ts";
import { measureCut } from "../../src/acquire/cut.ts";
import { measureSparams } from "../../src/acquire/sparams.ts";
import { predictCut } from "../../src/antenna/predict.ts";
import { replayedAntenna } from "../../src/emulator/antennas.ts";
import { complex } from "../../src/rf/complex.ts";
import { Store } from "../../src/store/store.ts";
import { chamberFor, changed, deadResource, linkTo, meddled, model, SHORT_CUT, slots } from "../support/chamber.js";
import { scratchFile, scratchStore } from "../support/scratch.js";

describe("a cut", () => {
  test.each(["spectrum", "network"])(
    "with the %s receiver gives the antenna's pattern at each frequency",
    async (receiver) => {
      const [{ bench, chamber }, store] = [await chamberFor(), scratchStore()];
      const run = await measureCut(
        store,
        { bench },
        {
          frequenciesHz: [10.1e9, 9.9e9],
          fromDeg: 30,
          toDeg: 7,
          stepDeg: 5,
          receiver,
        },
      );
      expect(run).toMatchObject({ status: "complete", points: 6, emulated: true, warnings: [] });
      for (const cut of store.readings.of(run).cuts) {
        expect(cut.anglesDeg).toEqual([7, 10, 15, 20, 25, 30]);
        const lossesDb = predictCut(model, slots, cut.frequencyHz, cut.anglesDeg, 6).levelsDb.map(
          (gainDbi, i) => gainDbi - cut.levelsDb[i],
        );
        expect(lossesDb).toEqual(lossesDb.map(() => expect.closeTo(55, 0)));
        expect(cut.phasesDeg !== undefined).toBe(receiver === "network");
      }
      expect(chamber.source.on).toBe(false);
    },
  );

  test("has each point committed, for another connection to read, before the next", async () => {
    const [{ bench }, store] = [await chamberFor(), scratchStore()];
    const reader = new Store(store.path, { create: false });
    const seen = [];
    await measureCut(
      store,
      { bench, onProgress: ({ run }) => seen.push(reader.readings.points(run).length) },
      SHORT_CUT,
    );
    reader.close();
    expect(seen).toEqual([1, 2, 3, 4, 5]);
  });

  test("is in antenna angles, while the limits stay the table's", async () => {
    const [{ bench: plain, chamber }, store] = [await chamberFor(), scratchStore()];
    const bench = changed(plain, "turntable", { offsetDeg: 30, direction: -1, maxDeg: 35 });
    const run = await measureCut(store, { bench }, SHORT_CUT);
    expect(store.readings.of(run).cuts[0].anglesDeg).toEqual([0, 5, 10, 15, 20]);
    expect(chamber.table.angleDeg).toBeCloseTo(10, 6);
    await expect(async () => measureCut(store, { bench }, { ...SHORT_CUT, toDeg: -10 })).rejects.toThrow(
      /allow -5° to 210°/,
    );
  });

  test.each([
    [{ toDeg: 181 }, /travel limits/],
    [{ stepDeg: 0 }, /step above zero/],
    [{ stepDeg: 0.05 }, /finer than the 0.1°/],
    [{ stepDeg: 1e-9 }, /the limit is 36001/],
    [{ frequenciesHz: [] }, /needs frequencies/],
    [{ frequenciesHz: [10e9, 24e9] }, /Generator .* cannot reach 24 GHz/],
    [{ frequenciesHz: [9e9, 10e9, 10.1e9], receiver: "network" }, /evenly spaced/],
  ])("%j is refused before anything moves", async (request, message) => {
    const [{ bench, chamber }, store] = [await chamberFor(), scratchStore()];
    await expect(async () => measureCut(store, { bench }, { ...SHORT_CUT, fromDeg: 10, ...request })).rejects.toThrow(
      message,
    );
    expect([chamber.table.angleDeg, chamber.source.on, store.runs.list()]).toEqual([0, false, []]);
  });

  test("of nothing but noise says so", async () => {
    const { bench } = await chamberFor({ antenna: replayedAntenna() });
    expect((await measureCut(scratchStore(), { bench }, SHORT_CUT)).warnings).toEqual([
      expect.stringMatching(/only noise/),
    ]);
  });
});

describe("a failure", () => {
  /** Lets two points through, then has `fault` answer for the instrument. */
  async function failedCut(role, fault, request = SHORT_CUT) {
    const [{ bench, chamber }, store] = [await chamberFor(), scratchStore()];
    let points = 0;
    const address = await meddled(bench[role], (message) => (points < 2 ? undefined : fault(message, chamber)));
    const rig = {
      bench: changed(bench, role, { ...address, timeoutS: 0.5 }),
      onProgress: ({ done }) => (points = done),
    };
    const error = await measureCut(store, rig, request).catch((thrown) => thrown);
    expect(store.runs.list()).toMatchObject([{ status: "failed", points: 2 }]);
    expect(error.message).toMatch(/Run 1 keeps its 2 of 5 points. To finish it: anechoic resume 1/);
    return { error, chamber, bench };
  }

  test.each([
    ["a silent analyzer", "spectrumAnalyzer", () => null, /^Spectrum analyzer .* did not answer/],
    ["an overload", "spectrumAnalyzer", (message) => (message === "STAT:QUES:INT?" ? "16" : undefined), /overloaded/],
    ["an unlocked generator", "generator", (message) => (message.startsWith("STAT") ? "32" : undefined), /unlocked/],
    [
      "RF switched off by someone else",
      "generator",
      (message) => (message === "OUTP?" ? "0" : undefined),
      /switched off/,
    ],
    [
      "a limit switch",
      "turntable",
      (message, { table }) => void (message.startsWith("SK") && Object.assign(table, { trouble: "limit switch" })),
      /^Turntable .* has hit a limit switch. Check the cable wrap/,
    ],
    [
      "a stall",
      "turntable",
      (_, { table }) => void Object.assign(table, { jammed: true }),
      /^Turntable .* stopped at 5° on its way from 5° to 10°.*Check the cable wrap/,
    ],
  ])("by %s stops the table, turns RF off and keeps the points", async (_, role, fault, message) => {
    const { error, chamber } = await failedCut(role, fault);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/The table is stopped. RF is off./);
    expect(chamber.source.on).toBe(false);
  });

  test("of the table itself still turns RF off, and does not claim that the table stopped", async () => {
    const { error, chamber } = await failedCut("turntable", () => null);
    expect(error.message).toMatch(/THE TABLE MAY STILL BE MOVING.*RF is off/);
    expect(chamber.source.on).toBe(false);
  });

  test("of the generator itself says that RF may be on", async () => {
    expect((await failedCut("generator", () => null)).error.message).toMatch(
      /The table is stopped. RF MAY STILL BE ON/,
    );
  });

  test("in a network cut puts the analyzer back, with its source off", async () => {
    const { bench } = await failedCut("turntable", (message) => (message === "*ESR?" ? "16" : undefined), {
      ...SHORT_CUT,
      receiver: "network",
    });
    expect(await linkTo(bench.networkAnalyzer.resource).ask("OUTP?;:SENS:SWE:POIN?;MODE?")).toBe("0;+201;CONT");
  });

  test("to connect names every instrument that failed, and turns off RF that was found on", async () => {
    const { bench, chamber } = await chamberFor();
    chamber.source.on = true;
    const resource = await deadResource();
    const broken = changed(changed(bench, "turntable", { resource }), "spectrumAnalyzer", { resource });
    await expect(measureCut(scratchStore(), { bench: broken }, SHORT_CUT)).rejects.toThrow(
      /^Turntable .*\nSpectrum analyzer .*\n.*RF is off/,
    );
    expect(chamber.source.on).toBe(false);
  });
});

describe("a sweep", () => {
  test("keeps all four parameters in their own places", async () => {
    const s = [
      [0.1, 0.2],
      [0.7, 0.3],
    ].map((row) => row.map((value) => [complex(value), complex(value)]));
    const [{ bench }, store] = [
      await chamberFor({ antenna: replayedAntenna(undefined, { frequenciesHz: [9e9, 11e9], s }) }),
      scratchStore(),
    ];
    const run = await measureSparams(store, { bench }, {});
    expect(run).toMatchObject({
      points: 201,
      warnings: [],
      setup: { instruments: [{ settings: { corrected: true } }] },
    });
    expect(
      store.readings
        .of(run)
        .s.flat()
        .map((trace) => mean(trace.map(({ re }) => re))),
    ).toEqual([0.1, 0.2, 0.7, 0.3].map((re) => expect.closeTo(re, 4)));
  });

  test("of the most points that are allowed is whole", async () => {
    expect(
      (await measureSparams(scratchStore(), { bench: (await chamberFor()).bench }, { points: 20_001 })).points,
    ).toBe(20_001);
  });

  test("outside the calibrated band is marked, and a backward one is refused", async () => {
    const [{ bench }, store] = [await chamberFor(), scratchStore()];
    expect((await measureSparams(store, { bench }, { startHz: 8e9, points: 5 })).warnings).toEqual([
      expect.stringMatching(/no calibration/),
    ]);
    await expect(measureSparams(store, { bench }, { startHz: 12e9 })).rejects.toThrow(/from 12 GHz to 11 GHz/);
  });
});

test("a check reports every problem at once, and leaves RF off", async () => {
  const { bench, chamber } = await chamberFor();
  expect((await checkBench({ bench }, 10e9)).problems).toEqual([]);
  const astray = {
    turntable: { ...bench.turntable, minDeg: 30, maxDeg: 90 },
    range: { hornGain: scratchFile("horn.csv", "frequency_ghz,gain_dbi\n1,9\n2,10") },
  };
  expect((await checkBench({ bench: astray }, 10e9)).problems).toEqual([
    expect.stringMatching(/outside its limits/),
    expect.stringMatching(/gain table.*does not cover/),
  ]);
  const broken = changed(changed(bench, "turntable", { resource: await deadResource() }), "generator", {
    levelDbm: 20,
    maxLevelDbm: 20,
  });
  expect((await checkBench({ bench: broken }, 10e9)).problems).toEqual([
    expect.stringMatching(/^Turntable/),
    expect.stringMatching(/unlevelled/),
  ]);
  expect(chamber.source.on).toBe(false);
});
