import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDecimal } from "../../common/numbers.ts";
import { parseMeasurement } from "../../src/formats/measurement-file.ts";
import { NumberLines } from "../../src/formats/number-lines.ts";
import { AnechoicError, analyze } from "../../src/index.ts";
import { SMALL_FILES } from "../support/samples.js";

const damage = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(...'\n\t ,;"!#[]-.e0129', "1e999", "\n\n", "GHz", "angle"), maxLength: 4 }),
  ),
  { minLength: 1, maxLength: 3 },
);

function expectSound(measurement) {
  const rises = (values) =>
    values.length > 0 && values.every((value, i) => Number.isFinite(value) && !(value <= values[i - 1]));
  if (measurement.kind === "network") {
    expect(rises(measurement.frequenciesHz)).toBe(true);
    for (const trace of measurement.s.flat())
      expect(trace.filter(({ re, im }) => Number.isFinite(re + im))).toHaveLength(measurement.frequenciesHz.length);
  } else {
    expect(rises(measurement.cuts.map((cut) => cut.frequencyHz))).toBe(true);
    for (const cut of measurement.cuts)
      expect([rises(cut.anglesDeg), cut.levelsDb.filter(Number.isFinite).length]).toEqual([true, cut.anglesDeg.length]);
  }
  expect(JSON.stringify(analyze(measurement), (_, value) => (Number.isNaN(value) ? "NaN" : value))).not.toContain(
    '"NaN"',
  );
}

test.each(Object.entries(SMALL_FILES))(
  "a damaged %s reads soundly or is refused, and never crashes its reader",
  async (name, text) => {
    expectSound(await parseMeasurement(Buffer.from(text), name));
    await fc.assert(
      fc.asyncProperty(damage, async (edits) => {
        const damaged = edits.reduce(
          (each, [at, cut, put]) => each.slice(0, at % each.length) + put + each.slice((at % each.length) + cut),
          text,
        );
        const result = await parseMeasurement(Buffer.from(damaged), name).catch((error) => error);
        if (result instanceof Error) expect(result, damaged).toBeInstanceOf(AnechoicError);
        else expectSound(result);
      }),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 500) },
    );
  },
);

test("the quick reader of numbers agrees with the plain one to the last bit, and takes nothing that it refuses", () => {
  const printed = fc
    .tuple(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.nat(20))
    .map(([value, digits]) => value.toExponential(digits));
  const word = fc.oneof(
    printed,
    fc.stringMatching(/^[+-]?\d{0,19}\.?\d{0,19}([eE][+-]?\d{0,2})?$/),
    fc.stringMatching(/^[-+.e\d%xİ]{1,6}$/),
  );
  fc.assert(
    fc.property(fc.array(word.filter(Boolean), { maxLength: 3 }), (words) => {
      const plain = words.map(parseDecimal);
      const lines = new NumberLines();
      const bytes = Buffer.from(words.join(" \t"));
      lines.addPlain(1, bytes, 0, bytes.length);
      expect([...lines.values.subarray(0, lines.size)]).toEqual(plain.includes(undefined) ? [] : plain);
    }),
    { numRuns: 10_000 },
  );
});
