import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseMeasurement } from "../../src/formats/measurement-file.ts";
import { formatTouchstone } from "../../src/formats/touchstone.ts";
import { AnechoicError, readMeasurement, writeMeasurement } from "../../src/index.ts";
import { pythonWith, shared, testWith, testWithShared } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const parse = (text, name = "a.s2p") => parseMeasurement(Buffer.from(text), name);
const TWO_PORT = "! frequency, angle\n  # MHZ S RI R 75\n100 .1 0 .9 0 .2 0 .3 0 ! note\n200 .1 0 .8 0 .2 0 .3 0\n";

test("a two-port's second pair is S21, and an indented option line counts", () => {
  const { s, frequenciesHz, referenceOhms } = parse(TWO_PORT);
  expect([s[0][0], s[1][0], s[0][1], s[1][1]].map(([{ re }]) => re)).toEqual([0.1, 0.9, 0.2, 0.3]);
  expect({ frequenciesHz, referenceOhms }).toEqual({ frequenciesHz: [1e8, 2e8], referenceOhms: [75, 75] });
});

test.each(["# RI\n1 0 0.5", "#\n1 0.5 90", "# db ghz\n1 -6.0206 90", "# GHz S RI R 50,0\n1 0,0 0,5"])(
  "%j is 0.5j at 1 GHz",
  (text) => {
    expect(parse(text, "data.txt")).toMatchObject({
      frequenciesHz: [1e9],
      s: [[[{ re: expect.closeTo(0, 5), im: expect.closeTo(0.5, 5) }]]],
    });
  },
);

test.each([
  [`${TWO_PORT}300 .1 0 .8`, /line 5: a 2-port point has 9 numbers, and this has 4. Was the file cut short/],
  [`${TWO_PORT}200 .1 0 .8 0 .2 0 .3 0`, /line 5: frequencies must rise/],
  [TWO_PORT.replace(".8", "NaN"), /line 4: "NaN" is not a number/],
  [TWO_PORT.replace(" S ", " Z "), /line 2: the file holds Z-parameters/],
  [`[Version] 2.0\n${TWO_PORT}`, /line 1: this is Touchstone 2/],
  ["# GHz S RI R 50\n", /no S-parameters/],
])("a bad file names its line and cause (%#)", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

const value = fc.record({ re: fc.double({ min: -9, max: 9, noNaN: true }).map((x) => x + 0), im: fc.integer() });
const networks = fc
  .tuple(fc.integer({ min: 1, max: 6 }), fc.uniqueArray(fc.nat(), { minLength: 1, maxLength: 4 }))
  .chain(([ports, hz]) => {
    const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
    return fc.record(
      {
        kind: fc.constant("network"),
        frequenciesHz: fc.constant(hz.toSorted((a, b) => a - b)),
        s: exactly(exactly(exactly(value, hz.length), ports), ports),
        referenceOhms: exactly(fc.constantFrom(50, 75), ports),
        emulated: fc.boolean(),
      },
      { noNullPrototype: true },
    );
  });

test("what is written reads back the same, with no help from its name", () => {
  fc.assert(fc.property(networks, (network) => void expect(parse(formatTouchstone(network), "data")).toEqual(network)));
});

test("a damaged file reads or is refused, and never crashes the reader", () => {
  fc.assert(
    fc.property(
      networks,
      fc.nat(),
      fc.nat(9),
      fc.string({ unit: fc.constantFrom(..."\n !#[-.e09R,\0"), maxLength: 4 }),
      (network, at, cut, put) => {
        const text = formatTouchstone(network);
        const start = at % text.length;
        try {
          const { s, frequenciesHz } = parse(text.slice(0, start) + put + text.slice(start + cut), "data");
          expect(
            s
              .flat()
              .every(
                (trace) =>
                  trace.length === frequenciesHz.length && trace.every(({ re, im }) => Number.isFinite(re + im)),
              ),
          ).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(AnechoicError);
        }
      },
    ),
    { numRuns: 1000 },
  );
});

testWithShared("values that were not renormalised are refused, not called 50 ohms", () => {
  expect(() => readMeasurement(shared("samples/touchstone/hfss-2020r2-not-renormalised.s2p"))).toThrow(/renormalised/);
});

const python = pythonWith("skrf");
testWith("scikit-rf and ../shared", python && existsSync(shared()))(
  "scikit-rf reads real files, and our copies of them, as we do",
  () => {
    const folder = scratch();
    const names = [
      "agilent-e5071b-75ohm.s4p",
      "anritsu-line-0200um.s2p",
      "cst-4port.s4p",
      "ring-slot-measured.s1p",
      "rs-zvr-indented-option.s2p",
      "v1-noise-defaults.s2p",
      "wr90-fr4-2mm.S2P",
    ];
    const pairs = names.flatMap((name) => {
      const [original, copy] = [shared("samples/touchstone", name), join(folder, name)];
      const ours = readMeasurement(original);
      writeMeasurement(copy, ours);
      return [original, copy].map((path) => ({ path, ours }));
    });
    const script = `import json, sys, skrf
networks = [skrf.Network(path) for path in sys.argv[1:]]
print("\\n" + json.dumps([[list(n.f), n.s.transpose(1, 2, 0).real.ravel().tolist(), n.s.transpose(1, 2, 0).imag.ravel().tolist()] for n in networks]))`;
    const printed = execFileSync(python, ["-c", script, ...pairs.map(({ path }) => path)], {
      encoding: "utf8",
      maxBuffer: 1e8,
      stdio: "pipe",
    });
    JSON.parse(printed.trim().split("\n").at(-1)).forEach(([frequenciesHz, re, im], i) => {
      const { path, ours } = pairs[i];
      expect(ours.frequenciesHz, path).toEqual(frequenciesHz.map((hz) => expect.closeTo(hz, 2)));
      expect(
        ours.s.flat(2).filter((each, j) => !(Math.hypot(each.re - re[j], each.im - im[j]) < 1e-9)),
        path,
      ).toEqual([]);
    });
  },
);
