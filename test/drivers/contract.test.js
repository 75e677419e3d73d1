// What every driver of a kind must do. A new dialect joins by being registered, and fails here until it has an emulator.
import { describe, expect, test, vi } from "vitest";
import { dialectsOf } from "../../drivers/registry.ts";
import { Motion } from "../../drivers/turntables/motion.ts";
import { replayedAntenna } from "../../src/emulator/antennas.ts";
import { abs, complex } from "../../src/rf/complex.ts";
import { fieldToDb } from "../../src/rf/units.ts";
import { chamberFor, linkTo, open } from "../support/chamber.js";

const each = (role) => describe.each(dialectsOf(role).map(({ name }) => name));

async function rigged(role, driver, options) {
  const { bench, chamber } = await chamberFor({ [role]: driver, ...options });
  const instrument = await open(role, bench[role]);
  return { chamber, instrument, device: instrument.device, address: bench[role] };
}

each("generator")("the generator %s", (driver) => {
  test("sends what it is told, to the hertz, and only while it is on", async () => {
    const { chamber, device } = await rigged("generator", driver);
    await device.prepare();
    await device.tune(10_000_000_001);
    await device.setLevel(-7.5);
    expect(chamber.source.on).toBe(false);
    await device.setOutput(true);
    await device.confirmOutput();
    expect(chamber.source).toMatchObject({ frequencyHz: 10_000_000_001, levelDbm: -7.5, on: true });
    await device.setOutput(false);
    expect(chamber.source.on).toBe(false);
    await expect(device.confirmOutput()).rejects.toThrow(/switched off/);
  });

  test("tells its range, and fails on what it cannot do", async () => {
    const { device } = await rigged("generator", driver);
    await expect(device.tune(1.1 * (await device.frequencyRangeHz()).max)).rejects.toThrow(/^Generator \(.*range/);
    await device.setLevel(19);
    await device.setOutput(true);
    await expect(device.confirmOutput()).rejects.toThrow(/unlevel/);
  });
});

each("spectrumAnalyzer")("the spectrum analyzer %s", (driver) => {
  const setup = { spanHz: 200e3, bandwidthHz: 10e3, referenceLevelDbm: -10 };

  test("reads each sweep afresh, and finds a tone that is 2 ppm off", async () => {
    const { chamber, device } = await rigged("spectrumAnalyzer", driver);
    expect(await device.prepare(setup)).toMatchObject({ bandwidth_hz: 10e3, reference_level_dbm: -10 });
    await device.tune(10e9);
    const lossDb = fieldToDb(abs(chamber.transmission(chamber.mounted(), 10e9)));
    for (const levelDbm of [25, 15]) {
      Object.assign(chamber.source, { levelDbm, on: true });
      expect(Math.abs((await device.readPeak()) - levelDbm - lossDb)).toBeLessThan(0.2);
    }
    chamber.source.on = false;
    expect(await device.readPeak()).toBeLessThan(-90);
    await device.release();
  });

  test("fails on an overload, and on a frequency that it cannot reach", async () => {
    const { chamber, device } = await rigged("spectrumAnalyzer", driver);
    await device.prepare({ ...setup, referenceLevelDbm: -90 });
    await device.tune(10e9);
    Object.assign(chamber.source, { levelDbm: 20, on: true });
    await expect(device.readPeak()).rejects.toThrow(/^Spectrum analyzer \(.*overloaded/);
    await expect(device.tune(90e9)).rejects.toThrow(/range/);
  });
});

each("networkAnalyzer")("the network analyzer %s", (driver) => {
  const values = [
    [complex(0.1, -0.05), complex(0.2, 0.3)],
    [complex(-0.7, 0.1), complex(0.3, 0)],
  ];
  const antenna = replayedAntenna(undefined, {
    frequenciesHz: [9e9, 11e9],
    s: values.map((row) => row.map((value) => [value, value])),
  });
  const parameters = [1, 2].flatMap((out) => [1, 2].map((driven) => ({ out, driven })));
  const PANELS = {
    "keysight-pna": "SENS:SWE:MODE?;:TRIG:SOUR?;:CALC:PAR:CAT?;SEL?",
    "rs-znb": "INIT:CONT?;:TRIG:SOUR?;:FORM:BORD?;:CALC:PAR:CAT?;SEL?",
    "keysight-fieldfox": "INIT:CONT?;:CALC:PAR:COUN?;:CALC:PAR1:DEF?",
  };

  test("gives each parameter in its place, and is left sweeping as it was found", async () => {
    const { device, address } = await rigged("networkAnalyzer", driver, { antenna });
    const own = PANELS[driver] ?? "TRIG:SOUR?;:CALC:PAR:COUN?;:CALC:PAR1:DEF?;:SERV:CHAN:TRAC:ACT?";
    const panel = () => linkTo(address).ask(`${own};:FORM?;:SENS:FREQ:STAR?;STOP?;:SENS:SWE:POIN?;:SYST:ERR?`);
    const found = await panel();
    const sweep = { startHz: 9_500_000_001, stopHz: 10_500_000_001, points: 3 };
    // The second time is as after a reconnection.
    await device.prepare(parameters.toReversed(), sweep);
    expect(await device.prepare(parameters, sweep)).toMatchObject({
      frequenciesHz: [9_500_000_001, 10_000_000_001, 10_500_000_001],
      corrected: true,
    });
    const near = ({ re, im }) => ({ re: expect.closeTo(re, 3), im: expect.closeTo(im, 3) });
    expect(await device.read()).toEqual(values.flat().map((value) => Array(3).fill(near(value))));
    await device.release();
    expect(await panel()).toBe(found);
  });

  test("keeps its calibration, says when a sweep leaves it, and can switch its source off", async () => {
    const { device } = await rigged("networkAnalyzer", driver);
    const s21 = [{ out: 2, driven: 1 }];
    expect((await device.prepare(s21, { startHz: 8e9, stopHz: 9e9, points: 2 })).settings.corrected).toBe(false);
    await expect(device.prepare(s21, { startHz: 8e9, stopHz: 90e9, points: 2 })).rejects.toThrow(
      /^Network analyzer \(.*range/,
    );
    await device.release();
    expect((await device.prepare(s21)).settings.corrected).toBe(true);
    await device.setOutput(false);
    expect(abs((await device.read())[0][100])).toBeLessThan(1e-3);
  });
});

each("turntable")("the turntable %s", (driver) => {
  async function table(options) {
    const rig = await rigged("turntable", driver, options);
    const { minDeg, maxDeg, offsetDeg } = rig.address;
    await rig.device.declare?.(offsetDeg);
    return { ...rig, offsetDeg, motion: new Motion(rig.instrument, { min: minDeg, max: maxDeg }) };
  }

  test("arrives, either way, and is at rest when it says so", async () => {
    const { chamber, motion, offsetDeg, device } = await table({ speed: 50 });
    for (const angleDeg of [12, -3, -3 + device.resolutionDeg]) {
      expect(await motion.moveTo(offsetDeg + angleDeg)).toBeCloseTo(offsetDeg + angleDeg, 6);
      expect([chamber.table.angleDeg, chamber.table.moving]).toEqual([expect.closeTo(angleDeg, 6), false]);
    }
  });

  test("stops in mid-move, and keeps its position", async () => {
    const { chamber, motion, offsetDeg, device } = await table({ speed: 4 });
    await device.startMove(offsetDeg + 170, 1);
    await vi.waitFor(() => expect(chamber.table.angleDeg).toBeGreaterThan(2), { timeout: 10_000 });
    await device.stop();
    await vi.waitFor(() => expect(chamber.table.moving).toBe(false), { timeout: 20_000 });
    expect(chamber.table.angleDeg).toBeLessThan(160);
    expect(Math.abs((await motion.where()) - offsetDeg - chamber.table.angleDeg)).toBeLessThanOrEqual(
      device.resolutionDeg / 2 + 1e-9,
    );
  });

  test("fails on a move that its controller refuses", async () => {
    const { chamber, device } = await table();
    await expect(device.startMove(999, 1)).rejects.toThrow(/^Turntable \(/);
    expect(chamber.table.moving).toBe(false);
  });
});
