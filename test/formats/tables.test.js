import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { parseMeasurement } from "../../src/formats/measurement-file.ts";
import { formatPatternCsv } from "../../src/formats/pattern-csv.ts";
import { formatSlots, parseSlots } from "../../src/formats/slot-csv.ts";
import { AnechoicError, readMeasurement, writeMeasurement } from "../../src/index.ts";
import { slots } from "../support/chamber.js";
import { scratchFile } from "../support/scratch.js";

const parse = (content) => parseMeasurement(Buffer.from(content), "cut.csv");
const CLEAN = "frequency_ghz,angle_deg,gain_dbi\n9.5,-1.5,-3.25\n9.5,0,2\n10,0,4.5\n";

test.each([
  ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["UTF-16 with tabs", iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16")],
  ["UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be")],
  ["a code page", iconv.encode(CLEAN.replace("angle_deg", "Angle (°)"), "windows-1252")],
  ["semicolons and decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
  ["a title and blank rows", `Board "A, frequency and angle\n,,\n${CLEAN.replace("\n10", "\n\n,,\n10")}`],
  ["Unicode minus signs", CLEAN.replaceAll("-", "−")],
  ["other units, order and case", "Gain [dBi],ANGLE (deg),Frequency (MHz)\n4.5,0,10000\n2,0,9500\n-3.25,-1.5,9500"],
  ["a row of units", CLEAN.replace(/.*/, "Frequency,Angle,Gain\n[GHz],°,dBi")],
  ["units in its cells", CLEAN.replace("4.5", "4.5 dBi")],
  ["comments and a code fence", `\`\`\`csv\n${CLEAN}# 10,1,2\n#10,2,3\n#note\n\`\`\``],
  ["a repeated row", `${CLEAN}10,0,4.5\n`],
])("a pattern saved with %s reads like the clean one", (_, content) => {
  expect(parse(content)).toEqual(parse(CLEAN));
});

test.each([
  [`${CLEAN}10,1`, /cut.csv, line 5: gain_dbi is missing/],
  [`${CLEAN}10,1,n/a`, /line 5: gain_dbi is "n\/a"/],
  [`${CLEAN}#DIV/0!,1,2`, /line 5: frequency_ghz is "#DIV/],
  [`${CLEAN}10 MHz,1,2`, /line 5: frequency_ghz is "10 MHz"/],
  [`${CLEAN}10,1,2,5`, /line 5: .*decimal commas/],
  [`${CLEAN}10,0,7`, /line 5: 0° at 10 GHz has another value on line 4/],
  [`${CLEAN}10,1,9.91e37`, /line 5: .*not a level/],
  [`${CLEAN}10,"1,5",2`, /line 5: .*different decimal marks/],
  [`${CLEAN}10,"1,2\n10,2,3`, /line 5: a quotation mark/],
  [CLEAN.replace("frequency_ghz", "frequency"), /line 1: no column gives the frequency and its unit/],
  [CLEAN.replace("gain_dbi", "gain"), /line 1: exactly one column must be gain_dbi or level_db/],
  ["PK\x03\x04", /workbook/],
  ["\n", /empty/],
  ["a,b\n1,2", /neither a pattern CSV/],
])("a bad pattern names its line and cause (%#)", (content, message) => {
  expect(() => parse(content)).toThrow(message);
});

test("a pattern reads back as it was written", () => {
  const level = fc.double({ min: -200, max: 50, noNaN: true }).map((x) => x + 0);
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.integer({ min: -3600, max: 3600 }), { minLength: 1 }),
      level,
      fc.boolean(),
      (tenths, levelDb, measured) => {
        const anglesDeg = tenths.map((each) => each / 10).sort((a, b) => a - b);
        const levelsDb = anglesDeg.map((_, i) => levelDb + i);
        const more = measured ? { phasesDeg: levelsDb, noiseFloorDb: -99.5 } : {};
        const cuts = [9_876_543_210, 10e9].map((frequencyHz) => ({ frequencyHz, anglesDeg, levelsDb, ...more }));
        const pattern = {
          kind: "pattern",
          quantity: "level_db",
          cuts,
          emulated: measured,
          distanceM: measured ? 6 : undefined,
        };
        expect(parse(formatPatternCsv(pattern))).toEqual(pattern);
      },
    ),
  );
});

test("a damaged table reads or is refused, and never crashes the reader", () => {
  fc.assert(
    fc.property(
      fc.nat(CLEAN.length),
      fc.nat(9),
      fc.string({ unit: fc.constantFrom(...'\n\t ,;"#-.e09'), maxLength: 5 }),
      (at, cut, put) => {
        try {
          expect(
            parse(CLEAN.slice(0, at) + put + CLEAN.slice(at + cut))
              .cuts.flatMap((each) => each.levelsDb)
              .every(Number.isFinite),
          ).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(AnechoicError);
        }
      },
    ),
    { numRuns: 2000 },
  );
});

test("a slot table reads back as it was written, and in other units", () => {
  expect(parseSlots(formatSlots(slots), "t")).toEqual(slots);
  expect(parseSlots("Position (mil);Offset (mm)\n1000;-0,5", "t")).toEqual([{ positionM: 0.0254, offsetM: -0.0005 }]);
});

test("a file past the limit is refused before it is read", () => {
  const path = scratchFile("huge.csv", CLEAN);
  truncateSync(path, 65 * 2 ** 20);
  expect(() => readMeasurement(path)).toThrow(/65 MB, and the limit is 64 MB/);
});

test("a write that is refused leaves the old file, and no part of a new one", () => {
  const path = scratchFile("old.s2p", "old");
  expect(() => writeMeasurement(path, parse(CLEAN))).toThrow(/written as .csv/);
  expect(() => writeMeasurement(join(path, "new.csv"), parse(CLEAN))).toThrow(/Cannot write/);
  expect([readdirSync(dirname(path)), readFileSync(path, "utf8")]).toEqual([["old.s2p"], "old"]);
});
