import { expect, test } from "vitest";
import { largest, linspace, mean } from "../../common/numbers.ts";
import { buildBoard } from "../../src/emulator/board-house.ts";
import { Chamber } from "../../src/emulator/chamber.ts";
import { Table } from "../../src/emulator/table.ts";
import { abs, complex, power } from "../../src/rf/complex.ts";
import { fieldToDb } from "../../src/rf/units.ts";
import { chamberFor, design, linkTo, model, slots } from "../support/chamber.js";
import { start } from "../support/cli.js";
import { pythonWith, testWith } from "../support/needs.js";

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

test("an instrument refuses what the real one refuses, in its error queue and with no reply", async () => {
  const link = linkTo((await chamberFor()).bench.spectrumAnalyzer.resource);
  for (const [command, code] of [
    ["DET:TRAC RMS", -224],
    ["FREQ:CENT 99 GHZ", -222],
    ["FREQ:CENT", -109],
    ["FREQU:CENT?", -113],
  ]) {
    await link.send(command);
    expect(await link.ask("SYST:ERR?")).toMatch(new RegExp(`^${code},`));
  }
});

const python = pythonWith("pyvisa_py");
testWith("PyVISA-py", python)("PyVISA finds the generator's tone on the analyzer, 2 ppm high", async () => {
  const { bench } = await chamberFor();
  const script = `import json, sys, pyvisa
source, analyzer = [pyvisa.ResourceManager("@py").open_resource(name, read_termination="\\n", timeout=20000) for name in sys.argv[1:]]
source.query(":SOURce:FREQuency 10 GHz;:POWer 0 dBm;:OUTPut:STATe ON;*OPC?")
analyzer.write("FREQ:CENT 10 GHZ;SPAN 100 KHZ;:BAND 1 KHZ;:FORM REAL,32;:FORM:BORD SWAP")
print(json.dumps(analyzer.query_binary_values("READ:SAN?", datatype="f", is_big_endian=False)[1::2]))`;
  const { stdout, stderr } = await start(python, [
    "-c",
    script,
    bench.generator.resource,
    bench.spectrumAnalyzer.resource,
  ]).done;
  expect(stderr).toBe("");
  const levels = JSON.parse(stdout);
  expect(100 * (levels.indexOf(largest(levels)) - 500)).toBeCloseTo(20e3, -3);
});
