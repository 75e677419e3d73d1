import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { linspace } from "../../common/numbers.ts";
import { readMeasurement, writeMeasurement } from "../../src/index.ts";
import { complex } from "../../src/rf/complex.ts";
import { pythonWith, testWith } from "../support/needs.js";
import { scratch, scratchFile } from "../support/scratch.js";

const anglesDeg = linspace(-90, 90, 181);
const cutAt = (frequencyHz) => ({
  frequencyHz,
  anglesDeg,
  levelsDb: anglesDeg.map((deg) => 7.125 - deg ** 2 / 250),
  phasesDeg: anglesDeg,
  noiseFloorDb: -99.5,
});
const PATTERN = {
  kind: "pattern",
  quantity: "gain_dbi",
  gainKind: "realized",
  cuts: [9_876_543_210, 10e9].map(cutAt),
  emulated: true,
  distanceM: 6,
};
const network = (ports) => ({
  kind: "network",
  frequenciesHz: [0, 9_876_543_210],
  s: linspace(1, ports, ports).map((row) =>
    linspace(1, ports, ports).map((column) => [complex(0), complex(row / 20, -column / 30)]),
  ),
  referenceOhms: linspace(50, 75, ports),
  emulated: true,
});
const FORMULA = '=HYPERLINK("x")\n+1';

async function copied(name, measurement, options) {
  const path = join(scratch(), name);
  const warnings = await writeMeasurement(path, measurement, options);
  return { path, warnings, back: await readMeasurement(path) };
}

test.each(["csv", "xlsx", "json"])(
  "a pattern reads back from .%s as it was, with or without a frequency",
  async (extension) => {
    const plain = {
      kind: "pattern",
      quantity: "level_db",
      emulated: false,
      cuts: [{ frequencyHz: 0, anglesDeg: [0, 1], levelsDb: [3, 4] }],
    };
    for (const pattern of [PATTERN, plain])
      expect((await copied(`a.${extension}`, pattern, { about: { Notes: "5" } })).back).toEqual({
        ...pattern,
        notes: [],
      });
  },
);

test.each([
  ["csv", 1],
  ["csv", 2],
  ["csv", 11],
  ["xlsx", 2],
  ["json", 3],
  ["ts", 2],
  ["s2p", 2],
])("a .%s of %i ports reads back as it was", async (extension, ports) => {
  const { s, ...rest } = network(ports);
  const near = s.map((row) =>
    row.map((trace) => trace.map(({ re, im }) => ({ re: expect.closeTo(re, 9), im: expect.closeTo(im, 9) }))),
  );
  expect((await copied(`a.${extension}`, network(ports))).back).toEqual({ ...rest, s: near, notes: [] });
});

test("an MSI file says what it had to pad, and reads back without the padding", async () => {
  const { path, warnings, back } = await copied(
    "a.msi",
    { ...PATTERN, cuts: [cutAt(10e9)] },
    { about: { Antenna: `${FORMULA}\nGAIN 99` } },
  );
  expect(warnings[0]).toMatch(/179° of the horizontal/);
  expect(readFileSync(path, "utf8")).toMatch(/^NAME HYPERLINK.*\nFREQUENCY 10000\nGAIN 7.1250 dBi\n/);
  const { cuts, emulated } = back;
  expect([emulated, cuts[0].anglesDeg.length, cuts[0].levelsDb[cuts[0].anglesDeg.indexOf(310)]]).toEqual([
    true,
    181,
    -2.875,
  ]);
  await expect(copied("a.msi", PATTERN)).rejects.toThrow(/holds one frequency.*--freq/);
});

const python = pythonWith("openpyxl");
testWith("openpyxl", python)(
  "openpyxl finds our numbers, takes no note for a formula, and writes a workbook that we read",
  async () => {
    const { path } = await copied("a.xlsx", PATTERN, { about: { Notes: FORMULA } });
    const script = `import json, sys, openpyxl
book = openpyxl.load_workbook(sys.argv[1])
print(json.dumps([book["About"]["B2"].value, book["About"]["B2"].data_type, book["Data"]["C92"].value]))
book["Data"].insert_rows(1, 2)
book["Data"]["A1"] = "Board 7"
book.save(sys.argv[1])`;
    expect(JSON.parse(execFileSync(python, ["-c", script, path], { stdio: "pipe" }))).toEqual([FORMULA, "s", 7.125]);
    expect((await readMeasurement(path)).cuts[1].levelsDb).toEqual(
      PATTERN.cuts[1].levelsDb.map((db) => expect.closeTo(db, 9)),
    );
  },
);

test("a write that is refused leaves the old file, and no part of a new one", async () => {
  const path = scratchFile("old.s2p", "old");
  await expect(writeMeasurement(path, PATTERN)).rejects.toThrow(/written as .csv/);
  await expect(writeMeasurement(join(path, "new.csv"), PATTERN)).rejects.toThrow(/Cannot write/);
  expect([readdirSync(dirname(path)), readFileSync(path, "utf8")]).toEqual([["old.s2p"], "old"]);
});

testWith("openpyxl", python)(
  "a chart sheet is passed over, error values are told of, and a stray far cell is refused",
  async () => {
    const [plain, far] = ["plain.xlsx", "far.xlsx"].map((name) => join(scratch(), name));
    const script = `import sys, openpyxl, openpyxl.chart
book = openpyxl.Workbook()
for row in [[1, 2], [3, 4]]: book.active.append(row)
data = book.create_sheet("Cut")
for row in [["Angle (deg)", "Gain (dBi)"], [0, 1], ["#N/A", "#N/A"], [2, 3]]: data.append(row)
book.create_chartsheet().add_chart(openpyxl.chart.LineChart())
book.save(sys.argv[1])
data["XFD20000"] = 1
book.save(sys.argv[2])`;
    execFileSync(python, ["-c", script, plain, far], { stdio: "pipe" });
    expect(await readMeasurement(plain)).toMatchObject({
      cuts: [{ levelsDb: [1, 3] }],
      notes: [expect.stringMatching(/"Cut"/), expect.stringMatching(/A3, B3/)],
    });
    await expect(readMeasurement(far)).rejects.toThrow(/row 20000 and column XFD/);
  },
);
