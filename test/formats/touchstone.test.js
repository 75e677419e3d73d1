import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseMeasurement } from "../../src/formats/measurement-file.ts";
import { formatTouchstone } from "../../src/formats/touchstone/write.ts";
import { readMeasurement, writeMeasurement } from "../../src/index.ts";
import { abs, add, arg, complex, div, mul, scale } from "../../src/rf/complex.ts";
import { pythonWith, shared, testWith, testWithShared } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const parse = (text, name = "a.s2p") => parseMeasurement(Buffer.from(text), name);
const sample = (name) => readMeasurement(shared("samples/touchstone", name));
const firstPoint = ({ s }) => s.map((row) => row.map(([value]) => value));
const near = (re, im = 0) => ({ re: expect.closeTo(re, 9), im: expect.closeTo(im, 9) });
const TWO_PORT = "! frequency, angle\n  # MHZ S RI R 75\n100 .1 0 .9 0 .2 0 .3 0 ! note\n200 .1 0 .8 0 .2 0 .3 0\n";
const v2 = (options, keywords, data) =>
  `[Version] 2.0\n# Hz ${options}\n${keywords}\n[Number of Frequencies] 1\n[Network Data]\n${data}\n[End]\n`;
const TWO_PORTS = "[Number of Ports] 2\n[Two-Port Data Order] 12_21";

test("a two-port's second pair is S21, and an indented option line counts", async () => {
  const network = await parse(TWO_PORT);
  expect(firstPoint(network)).toEqual([
    [near(0.1), near(0.2)],
    [near(0.9), near(0.3)],
  ]);
  expect(network).toMatchObject({ frequenciesHz: [1e8, 2e8], referenceOhms: [75, 75] });
});

test.each(["# RI\n1 0 0.5", "#\n1 0.5 90", "# db ghz\n1 -6.02059991328 90", "# GHz S RI R 50,0\n1 0,0 0,5"])(
  "%j is 0.5j at 1 GHz",
  async (text) => {
    expect(await parse(text, "data.txt")).toMatchObject({ frequenciesHz: [1e9], s: [[[near(0, 0.5)]]] });
  },
);

// A tee of 50 Ω in series, 100 Ω to ground and 25 Ω in series, between 50 Ω and 25 Ω. The first looks into 83⅓ Ω.
test.each([
  ["Z", "150 0 100 0 100 0 125 0"],
  ["Y", [125, -100, -100, 150].map((value) => `${value / 8750} 0`).join(" ")],
  ["H", "70 0 0.8 0 -0.8 0 0.008 0"],
  ["G", `${1 / 150} 0 ${-2 / 3} 0 ${2 / 3} 0 ${175 / 3} 0`],
])("%s-parameters give the S-parameters of the circuit", async (parameter, pairs) => {
  const network = await parse(v2(`${parameter} RI`, `${TWO_PORTS}\n[Reference] 50 25`, `1 ${pairs}`), "tee.ts");
  const through = near(Math.SQRT2 / 4);
  expect(firstPoint(network)).toEqual([
    [near(0.25), through],
    [through, near(0.5)],
  ]);
});

test.each([
  ["Z", "2 0 1 0 1 0 2 0"],
  ["Y", `${2 / 3} 0 ${-1 / 3} 0 ${-1 / 3} 0 ${2 / 3} 0`],
  ["H", "1.5 0 -0.5 0 0.5 0 0.5 0"],
])("version 1 %s-parameters are normalised to R", async (parameter, pairs) => {
  expect(firstPoint(await parse(`# ${parameter} RI R 75\n1 ${pairs}`)).flat()).toEqual(Array(4).fill(near(0.25)));
});

test("an upper triangle is mirrored, and an information block is passed over", async () => {
  const keywords =
    "[Number of Ports] 3\n[Begin Information]\n[Anything] at all\n[End Information]\n[matrix format] UPPER";
  const { s } = await parse(v2("S RI", keywords, "1 11 0 12 0\n13 0 22 0 23 0 33\n0"), "a.ts");
  expect(s.map((row) => row.map(([{ re }]) => re))).toEqual([
    [11, 12, 13],
    [12, 22, 23],
    [13, 23, 33],
  ]);
});

test("an HFSS matrix of port impedances is read by its diagonal, and never as zero", async () => {
  const text = (ohms) =>
    `! Touchstone file from HFSS\n# GHZ S MA\n1 .1 0 .9 0 .9 0 .1 0\n! Port Impedance ${ohms} 0 0 0 0 0 ${ohms} 0\n`;
  expect(await parse(text(75))).toMatchObject({ referenceOhms: [75, 75], notes: [] });
  expect(await parse(text(0))).toMatchObject({
    referenceOhms: [50, 50],
    notes: [expect.stringMatching(/not renormalised/)],
  });
});

test.each([
  [`${TWO_PORT}300 .1 0 .8`, /line 5: a 2-port point has 9 numbers, and this has 4. Was the file cut short/],
  [`${TWO_PORT}200 .1 0 .8 0 .2 0 .3 0`, /line 5: frequencies must rise/],
  [`${TWO_PORT}100 1 .5 20 .3\n200 1 .5`, /line 6: a row of noise data/],
  [TWO_PORT.replace(".8", "NaN"), /line 4: "NaN" is not a number/],
  ["# GHz S RI R 50\n", /no S-parameters/],
  ["# Z RI\n1 -1 0 0 0 0 0 -1 0", /line 2: these values have no S-parameters/],
  [v2("S RI", "[Number of Ports] 2", "1 1 0 1 0 1 0 1 0"), /two-port data order\] must be there/],
  [v2("S RI", "[Number of Ports] 1", "1 1 0\n2 1 0"), /line 7: there are 2 points, and line 4 gives another number/],
  [v2("S RI", "[Number of Ports] 99999999", "1 1 0"), /ends before one point/],
  [v2("S RI", "[Number of Ports] 1\n[Mixed-Mode Order] D1,2", "1 1 0"), /line 4: .*mixed-mode/],
])("a bad file names its line and cause (%#)", async (text, message) => {
  await expect(parse(text)).rejects.toThrow(message);
});

test("what is written in either version reads back the same, with no help from its name", async () => {
  const value = fc.record(
    { re: fc.double({ min: -9, max: 9, noNaN: true }).map((x) => x + 0), im: fc.integer() },
    { noNullPrototype: true },
  );
  const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const networks = fc
    .tuple(fc.integer({ min: 1, max: 11 }), fc.uniqueArray(fc.nat(), { minLength: 1, maxLength: 3 }))
    .chain(([ports, hz]) =>
      fc.record({
        frequenciesHz: fc.constant(hz.toSorted((a, b) => a - b)),
        s: exactly(exactly(exactly(value, hz.length), ports), ports),
        referenceOhms: exactly(fc.constantFrom(50, 75), ports),
        emulated: fc.boolean(),
      }),
    );
  await fc.assert(
    fc.asyncProperty(networks, fc.constantFrom(1, 2), async (network, version) => {
      expect(await parse(formatTouchstone(network, version), "data")).toEqual({
        ...network,
        kind: "network",
        notes: [],
      });
    }),
    { numRuns: 40 },
  );
});

/** What Debian's scikit-rf cannot read, or reads against the specification. */
const BY_SPECIFICATION = /^(?:v2-|v1-z|v1-h|utf8-bom)/;

testWithShared("the samples that scikit-rf cannot read agree with the specification", async () => {
  const polarOf = (value) => [abs(value), (arg(value) * 180) / Math.PI].map((each) => Number(each.toFixed(9)));
  const polars = async (name) => firstPoint(await sample(name)).map((row) => row.map(polarOf));
  expect(await polars("v2-noise-21_12.ts")).toEqual([
    [
      [0.95, -26],
      [0.04, 76],
    ],
    [
      [3.57, 157],
      [0.66, -14],
    ],
  ]);
  expect(await polars("v2-order-12_21.ts")).toEqual([
    [
      [0.95, -26],
      [3.57, 157],
    ],
    [
      [0.04, 76],
      [0.66, -14],
    ],
  ]);
  expect((await polars("v2-4port-lower.ts"))[0]).toEqual([
    [0.6, 161.24],
    [0.4, -42.2],
    [0.42, -66.58],
    [0.53, -79.34],
  ]);
  expect((await sample("v2-4port-lower.ts")).referenceOhms).toEqual([50, 75, 0.01, 0.01]);
  expect(await sample("v2-ansys-3port.ts")).toMatchObject({ frequenciesHz: [0], referenceOhms: [1, 50, 50] });
  expect(firstPoint(await sample("v2-ansys-3port.ts"))[2][2]).toEqual(near(-0.9349795164531121));
  expect((await sample("utf8-bom.s2p")).frequenciesHz).toHaveLength(1);

  const impedance = ({ s, referenceOhms: [ohms] }) =>
    polarOf(scale(div(add(complex(1), s[0][0][0]), add(complex(1), scale(s[0][0][0], -1))), ohms));
  for (const name of ["v1-z-normalised-75ohm.s1p", "v2-z-ohms.ts"])
    expect(impedance(await sample(name))).toEqual([74.25, -4]);
  // H21 = −2 S21 / ((1 − S11)(1 + S22) + S12 S21)
  const [[s11, s12], [s21, s22]] = firstPoint(await sample("v1-h-khz.s2p"));
  expect(
    polarOf(div(scale(s21, -2), add(mul(add(complex(1), scale(s11, -1)), add(complex(1), s22)), mul(s12, s21)))),
  ).toEqual([3.57, 157]);
});

const python = pythonWith("skrf");
testWith("scikit-rf and ../shared", python && existsSync(shared()))(
  "scikit-rf reads the other samples, and our copy of every sample, as we do",
  async () => {
    const [folder, pairs] = [scratch(), []];
    for (const name of readdirSync(shared("samples/touchstone"))) {
      const ours = await sample(name);
      // That version takes one reference for all ports.
      const copy = join(folder, `${name}.s${ours.s.length}p`);
      await writeMeasurement(copy, { ...ours, referenceOhms: ours.referenceOhms.map(() => 50) });
      pairs.push(
        { path: copy, ours },
        ...(BY_SPECIFICATION.test(name) ? [] : [{ path: shared("samples/touchstone", name), ours }]),
      );
    }
    const script = `import json, sys, skrf
networks = [skrf.Network(path) for path in sys.argv[1:]]
print("\\n" + json.dumps([[list(n.f), n.s.transpose(1, 2, 0).real.ravel().tolist(), n.s.transpose(1, 2, 0).imag.ravel().tolist()] for n in networks]))`;
    const printed = execFileSync(python, ["-c", script, ...pairs.map(({ path }) => path)], {
      encoding: "utf8",
      maxBuffer: 1e8,
      stdio: "pipe",
    });
    expect(pairs.length).toBeGreaterThan(30);
    for (const [i, [frequenciesHz, re, im]] of JSON.parse(printed.trim().split("\n").at(-1)).entries()) {
      const { path, ours } = pairs[i];
      expect(ours.frequenciesHz, path).toEqual(frequenciesHz.map((hz) => expect.closeTo(hz, 2)));
      expect(
        ours.s.flat(2).filter((each, j) => !(Math.hypot(each.re - re[j], each.im - im[j]) < 1e-9)),
        path,
      ).toEqual([]);
    }
  },
);
