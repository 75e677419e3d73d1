import { truncateSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readMask } from "../../src/formats/design-file.ts";
import { parseMeasurement } from "../../src/formats/measurement-file.ts";
import { formatSlots, parseSlots } from "../../src/formats/slot-csv.ts";
import { readFrequencyTable } from "../../src/formats/small-tables.ts";
import { formatWorkbook } from "../../src/formats/xlsx.ts";
import { analyze, readMeasurement } from "../../src/index.ts";
import { slots } from "../support/chamber.js";
import { scratchFile } from "../support/scratch.js";

const parse = (content, options) => parseMeasurement(Buffer.from(content), "cut.csv", options);
const cuts = async (content, options) => (await parse(content, options)).cuts;
const CLEAN = "frequency_ghz,angle_deg,gain_dbi\n9.5,-10.5,-3.25\n9.5,0,2\n10,-10.5,-1\n10,0,4.5\n";
const BARE = CLEAN.replace(/.*\n/, "");

test.each([
  ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["UTF-16 with tabs", iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16")],
  ["UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be")],
  ["a code page", iconv.encode(CLEAN.replace("angle_deg", "Angle (°)"), "windows-1252")],
  ["semicolons and decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
  ["quoted decimal commas", CLEAN.replace(/-?\d+\.\d+/g, (number) => `"${number.replace(".", ",")}"`)],
  ["spaces, under a commented header", `# Freq (GHz)  Angle (deg)  Gain (dBi)\n${BARE.replaceAll(",", "   ")}`],
  [
    "a title, blank rows and a footer",
    `Board "A, frequency and angle\n,,\n${CLEAN.replace("\n10", "\n\n,,\n10")}\nPeak:,0,4.5`,
  ],
  ["Unicode minus signs", CLEAN.replaceAll("-", "−")],
  [
    "other units, order and case",
    "Gain [dBi],THETA (deg),Freq (MHz)\n4.5,0,10000\n-1,-10.5,10000\n2,0,9500\n-3.25,-10.5,9500",
  ],
  ["a row of units", CLEAN.replace(/.*/, "Frequency,Angle,Gain\n[GHz],°,dBi")],
  ["units in its cells", CLEAN.replace("4.5", "4.5 dBi")],
  ["comments and a code fence", `\`\`\`csv\n${CLEAN}# 10,1,2\n#10,2,3\n#note\n\`\`\``],
  ["a repeated row", `${CLEAN}10,0,4.5\n`],
  ["a column for each frequency", "Angle,Gain 9.5 GHz (dBi),Gain 10 GHz (dBi)\n0,2,4.5\n-10.5,-3.25,-1"],
  ["bare frequencies over an empty corner", "Frequency (MHz)\n,9500,10000\n0,2,4.5\n-10.5,-3.25,-1"],
  ["a column for each angle", "Frequency (GHz),-10.5,0\n9.5,-3.25,2\n10,-1,4.5"],
  ["frequencies inside its titles", "angle_deg,gain_9.5GHz_dBi,gain_10GHz_dBi\n0,2,4.5\n-10.5,-3.25,-1"],
  [
    "frequencies above its titles",
    "Frequency,9.5 GHz,10 GHz\nAngle (deg),Gain (dBi),Gain (dBi)\n0,2,4.5\n-10.5,-3.25,-1",
  ],
  ["other words for its axes", `Fréquence (GHz),Turntable (°),Azimuth Gain (dBi)\n${BARE}END`],
  ["units as words between spaces", `CW_Freq GHz  Rotation deg  Gain dBi\n${BARE.replaceAll(",", "  ")}`],
  ["row numbers and a note at its side", `#,${CLEAN.replace(/\n(?=\d)/g, "\n1,").replace(",2\n", ",2,,Peak,12\n")}`],
  ["comments that look like an option line", `# ${"9.5 ".repeat(40)}GHz sweep\n#\n${CLEAN}`],
  ["no header", BARE, { header: ["frequency_ghz", "angle_deg", "gain_dbi"] }],
  ["no units", `frequency,angle,gain\n${BARE}`, { frequencyUnit: "ghz" }],
])("a pattern saved with %s reads like the clean one", async (_, content, options) => {
  expect(await cuts(content, options)).toEqual(await cuts(CLEAN));
});

test.each([
  ["S21 (deg),S21 (dB)", "10,-1", "20,-2"],
  ["Horn gain (dBi),Tx Power (dBm),Rx (dBm)", "15,0,-1", "15,0,-2"],
  ["Temp (C),Cross-pol (dB),Co-pol (dB)", "21,-30,-1", "22,-31,-2"],
  ["S21 Mag (dB),S21 Angle (deg)", "-1,10", "-2,20"],
  ["Attenuation (dB)", "1", "2"],
])("of the columns %s, the pattern's is read", async (titles, first, second) => {
  expect(await cuts(`Rotation (deg),${titles}\n0,${first}\n10,${second}`)).toMatchObject([
    { anglesDeg: [0, 10], levelsDb: [-1, -2] },
  ]);
});

test.each([
  ["Frequency: 1.0E+10 Hz", 10e9],
  ["Frequency (GHz),9.5", 9.5e9],
  ["Pattern at 9.5 GHz\nIF frequency bandwidth: 1 kHz", 9.5e9],
  ["Frequency: 9 500 MHz", 0],
  ["Frequency: 9.5-10.5 GHz", 0],
])("the title %j gives the frequency %f", async (title, frequencyHz) => {
  expect(await cuts(`${title}\nAngle (deg),Gain (dBi)\n0,1\n10,2`)).toMatchObject([{ frequencyHz }]);
});

test("an analyzer's table of S11 is a network, in any order of rows", async () => {
  expect(await parse("!CSV A.01.01\nFreq(Hz),S11(DB),S11 Phase (deg)\n2e9,-20,0\n1e9,0,0")).toMatchObject({
    frequenciesHz: [1e9, 2e9],
    s: [[[{ re: 1 }, { re: 0.1 }]]],
  });
});

test("a workbook reads like the clean table, from whichever sheet has it", async () => {
  const rows = CLEAN.trim()
    .split("\n")
    .map((line) => line.split(",").map((cell) => (Number.isNaN(Number(cell)) ? cell : Number(cell))));
  const book = await formatWorkbook({
    Cover: [["Chamber 2"]],
    Cuts: [["Board 7"], [undefined], ...rows],
    More: [
      ["angle", "level_db"],
      [90, 1],
    ],
  });
  expect(await parse(book)).toMatchObject({
    cuts: await cuts(CLEAN),
    notes: [expect.stringMatching(/sheet "Cuts".*--sheet/)],
  });
  expect((await cuts(book, { sheet: "more" }))[0].anglesDeg).toEqual([90]);
  await expect(parse(book.subarray(0, 900))).rejects.toThrow(/not a whole xlsx/);
});

test.each([
  ["angle_deg,level\n0,1\n10,0.1", /decibels or linear.*--level-unit/, { levelUnit: "power" }, { levelsDb: [0, -10] }],
  ["0,1\n10,0.1", /--level-unit/, { levelUnit: "field" }, { levelsDb: [0, -20] }],
  [
    "angle,level_db\n0,1\n1.5707963,2",
    /degrees or radians.*--angle-unit/,
    { angleUnit: "rad" },
    { anglesDeg: [0, 90] },
  ],
  ["freq,angle_deg,level_db\n900,0,1", /MHz or GHz.*--freq-unit/, { frequencyUnit: "mhz" }, { frequencyHz: 9e8 }],
  ["0,-1,-2\n10,-3,-4", /3 columns and no header.*--header/, { column: "3" }, { levelsDb: [-2, -4] }],
  [
    "angle_deg,level_db\n0,0\n1,0\n0,-9\n1,-9",
    /line 4: 0° has another value on line 2.*--repeats/,
    { repeats: "last" },
    { levelsDb: [-9, -9] },
  ],
])("an ambiguous table names its doubt, and the flag settles it (%#)", async (content, doubt, options, cut) => {
  await expect(parse(content)).rejects.toThrow(doubt);
  expect(await cuts(content, options)).toMatchObject([cut]);
});

test("angles that descend, wrap, overlap or are uneven give the same figures", async () => {
  const level = (deg) => -Math.min(30, (((deg + 540) % 360) - 190) ** 2 / 75);
  const figures = async (anglesDeg) => {
    const { peakDeg, beamwidthDeg, frontToBackDb } = analyze(
      await parse(anglesDeg.map((deg) => `${deg},${level(deg)}`).join("\n")),
    );
    return { peakDeg, beamwidthDeg, frontToBackDb };
  };
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
  const clean = await figures(range(-179, 180));
  for (const anglesDeg of [
    range(0, 360).reverse(),
    [...range(170, 180), ...range(-180, 175)],
    range(-180, 180).filter((deg) => Math.abs(deg) < 60 || deg % 3 !== 0),
  ]) {
    expect(await figures(anglesDeg)).toEqual(clean);
  }
});

test.each([
  [`${CLEAN}10,1`, /cut.csv, line 6: gain_dbi is missing/],
  [`${CLEAN}10,1,n/a`, /line 6: gain_dbi is "n\/a"/],
  [`${CLEAN}#DIV/0!,1,2`, /line 6: frequency_ghz is "#DIV/],
  [`${CLEAN}10 MHz,1,2`, /line 6: frequency_ghz is "10 MHz"/],
  [`${CLEAN}10,1,2,5`, /line 6: .*decimal commas/],
  [`${CLEAN}10,1,9.91e37`, /line 6: .*not a level/],
  [`${CLEAN}10,"1,5",2`, /line 6: .*different decimal marks/],
  [`${CLEAN}10,"1,2\n10,2,3`, /line 6: angle_deg is/],
  ["angle_deg,re,im\n0,-1,0", /one part of a complex number/],
  ["0,\n10,-1\n20,-2", /line 1: column_2 is missing/],
  ["Centre frequency: 10 GHz\nFreq,Angle (deg),Gain (dBi)\n10000,0,1", /--freq-unit/],
  ['Frequency (MHz),Angle (deg),Gain (dBi)\n"9,500",0,1', /set thousands apart/],
  ["angle_deg,Magnitude (linear)\n0,1\n1,-0.001", /--level-unit/],
  ["angle_deg,gain_dbi,gain_dbi\n0,1,2", /several columns are called/],
  ["Freq (GHz),S11 (dB),S11 (deg),S21 Mag (dB),S21 Phase (deg)\n1,-9,0,-1,0", /a 2-port needs s12_db/],
  ["Angle (deg),9.5 GHz,10 GHz\n,-1,-2\n0,-3,-4", /line 2: angle_deg is missing/],
  ["a,b\n1,2", /line 1: no column holds the angle/],
  ["frequency_ghz,angle_deg,gain_dbi\n", /no table of angles and levels/],
  ["\n", /empty/],
])("a bad pattern names its line and cause (%#)", async (content, message) => {
  await expect(parse(content)).rejects.toThrow(message);
});

test("a slot table reads back as it was written, and in other units", () => {
  expect(parseSlots(formatSlots(slots), "t")).toEqual(slots);
  const inMils = [{ positionM: 0.0254, offsetM: -0.000127 }];
  expect(parseSlots("Position (mil);Offset (mm)\n1000;-0,127", "t")).toEqual(inMils);
  expect(() => parseSlots("position,offset\n1000,-5", "t")).toThrow(/line 1: .*--slot-unit/);
  expect(parseSlots("position,offset\n1000,-5", "t", "mil")).toEqual(inMils);
});

test("a gain table and a table of limits read as people save them", () => {
  const gains = scratchFile(
    "horn.csv",
    iconv.encode("Horn 12\nFrequency (MHz);Gain (dBi)\n12000;17,5\n8000;−1,5", "utf-16"),
  );
  expect(readFrequencyTable(gains, "gain")).toEqual([
    { frequencyHz: 8e9, db: -1.5 },
    { frequencyHz: 12e9, db: 17.5 },
  ]);
  expect(() => readFrequencyTable(scratchFile("horn.csv", "frequency,gain_dbi\n8,1"), "gain")).toThrow(/MHz or GHz/);
  const limits = (text) => readMask(scratchFile("mask.csv", text)).mask.limits;
  expect(limits("Angle (°);Upper (dB);Lower (dB)\n10;0;-1,5\n-90;-20;")).toEqual([
    { angleDeg: -90, upperDb: -20 },
    { angleDeg: 10, upperDb: 0, lowerDb: -1.5 },
  ]);
  expect(() => limits("angle_deg,upper_db,min_db\n0,0,-3")).toThrow(/not min_db/);
});

test("files past the limits are refused before they are parsed", async () => {
  const path = scratchFile("huge.csv", CLEAN);
  truncateSync(path, 65 * 2 ** 20);
  await expect(readMeasurement(path)).rejects.toThrow(/65 MB, and the limit is 64 MB/);
  await expect(parse("0,-1\n".repeat(4_100_000))).rejects.toThrow(/more lines than the limit/);
  await expect(parseMeasurement(Buffer.from("0 180 99999\n0 360 99999\n1 1 1 1"), "a.ffd")).rejects.toThrow(
    /line 2: .*limit is 2000000/,
  );
});
