import { expect, test } from "vitest";
import { largest, linspace, mean } from "../../common/numbers.ts";
import { buildBoard } from "../../src/emulator/board-house.ts";
import { Chamber } from "../../src/emulator/chamber.ts";
import { Table } from "../../src/emulator/table.ts";
import { abs, complex, power } from "../../src/rf/complex.ts";
import { fieldToDb } from "../../src/rf/units.ts";
import { chamberFor, design, linkTo, model, slots } from "../support/chamber.js";

test("the table ramps, cruises, settles, and brakes when it is stopped", () => {
  let nowS = 0;
  const table = new Table({ nowS: () => nowS });
  const at = (timeS) => {
    nowS = timeS;
    return [Number(table.angleDeg.toFixed(6)), table.moving];
  };
  table.seek(30);
  expect([0.25, 3, 5.6, 6.01].map(at)).toEqual([
    [0.375, true],
    [16.5, true],
    [30, true],
    [30, false],
  ]);
  table.seek(-30);
  expect(at(8.01)).toEqual([19.5, true]);
  table.stop();
  expect(at(20)).toEqual([18, false]);
});

test("the range follows Friis, with an echo 45 dB down and noise 60 dB down", () => {
  const isotropic = { peakField: 1, field: () => complex(1) };
  const chamber = new Chamber(() => isotropic, { seed: 1, speed: 1 });
  // 8 ns makes a ripple with a period of 125 MHz.
  const levelsDb = linspace(10e9, 10.125e9, 101).map((hz) =>
    fieldToDb((abs(chamber.transmission(isotropic, hz)) * hz) / 10e9),
  );
  expect(mean(levelsDb)).toBeCloseTo(17 - 4 - 68.01, 1);
  expect(largest(levelsDb) - mean(levelsDb)).toBeCloseTo(fieldToDb(1 + 10 ** (-45 / 20)), 2);
  const noiseDb = 10 * Math.log10(mean(Array.from({ length: 5000 }, () => power(chamber.noise(isotropic, 10e3)))));
  expect(noiseDb - mean(levelsDb)).toBeCloseTo(-60, 0);
});

test("a board house repeats its errors, and etches each table anew", () => {
  const built = Array.from({ length: 100 }, (_, seed) => buildBoard(design, slots, seed));
  const offs = built.map((board) => board.model.permittivity - model.permittivity);
  expect(offs.every((off) => Math.abs(off) >= 0.1 && Math.abs(off) <= 0.2)).toBe(true);
  expect(new Set(offs.map(Math.sign)).size).toBe(2);
  for (const [key, limitM] of Object.entries({ guideWidthM: 100e-6, slotLengthM: 50e-6, slotWidthM: 50e-6 })) {
    expect(largest(built.map((board) => Math.abs(board.model[key] - model[key]))) / limitM).toBeCloseTo(0.96, 1);
  }
  for (const key of ["offsetM", "positionM"]) {
    expect(
      Math.sqrt(mean(built.flatMap((board) => board.slots.map((slot, i) => (slot[key] - slots[i][key]) ** 2)))) / 25e-6,
    ).toBeCloseTo(1, 1);
  }
  const other = buildBoard(design, slots.slice(0, -1), 0);
  expect(other.model).toEqual(built[0].model);
  expect(other.slots[0]).not.toEqual(built[0].slots[0]);
});

test.each([
  ["spectrumAnalyzer", "keysight-x", "DET:TRAC RMS", -224],
  ["spectrumAnalyzer", "keysight-x", "FREQ:CENT", -109],
  ["spectrumAnalyzer", "rs-fsv", "FORM:BORD NORM", -113],
  ["generator", "keysight", "FREQU:CW?", -113],
  ["generator", "rs", "FREQ 99 GHZ", -222],
  ["networkAnalyzer", "keysight-pna", "CALC1:PAR:SEL 'none'", -224],
  ["networkAnalyzer", "keysight-ena", "FORM:DATA REAL,64", -224],
  ["networkAnalyzer", "keysight-ena", "TRIG:SING", -211],
  ["networkAnalyzer", "copper-mountain", "SENS1:SWE:TIME?", -110],
  ["networkAnalyzer", "keysight-fieldfox", "SENS1:BWID?", -113],
  ["networkAnalyzer", "rs-znb", "INIT1:IMM", -213],
])("the %s %s refuses %s, in its error queue and with no reply", async (role, driver, command, code) => {
  const link = linkTo((await chamberFor({ [role]: driver })).bench[role]);
  await link.send(command);
  expect(await link.ask("SYST:ERR?")).toMatch(new RegExp(`^${code},`));
});

test.each([
  ["spectrumAnalyzer", "hp-856x", "*IDN?;ERR?\n", "112"],
  ["generator", "windfreak", "f1e4f?", "10.00000000"],
  ["turntable", "ets-2090", "SK 500;*ESR?\n", "16"],
  ["turntable", "ets-emcenter", "CP?\r", "ERROR 1"],
  ["turntable", "innco", "CP\n", "E - D"],
  ["turntable", "maturo", "LD 1 DV\nld 5 dg np go\n", "E - S"],
  ["turntable", "gs-232", "M12.5\r", "?>"],
  ["turntable", "grbl", "$J=G21 G90 X5\n", "error:22"],
])("the %s %s meets %j with %j", async (role, driver, bytes, reply) => {
  expect(await linkTo((await chamberFor({ [role]: driver })).bench[role]).ask(bytes, { bare: true })).toBe(reply);
});
