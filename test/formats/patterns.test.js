import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseMeasurement } from "../../src/formats/measurement-file.ts";
import { analyze, readMeasurement } from "../../src/index.ts";
import { shared, testWithShared } from "../support/needs.js";
import { FFS } from "../support/samples.js";

const sample = (name, options) => readMeasurement(shared("samples/patterns", name), options);
const parse = (text, options) => parseMeasurement(Buffer.from(text), "unnamed", options);
const about = (value, digits = 3) => expect.closeTo(value, digits);
const at = ({ cuts: [cut] }, angleDeg) => ({
  levelDb: cut.levelsDb[cut.anglesDeg.indexOf(angleDeg)],
  phaseDeg: cut.phasesDeg?.[cut.anglesDeg.indexOf(angleDeg)],
});

for (const [name, options, figures] of [
  [
    "measured-sband-dish.txt",
    {},
    { frequencyHz: 2022.5e6, peakDb: -36.132, peakDeg: -2.18, sidelobeDb: about(-22.5, 0) },
  ],
  [
    "measured-lvdam-dipole.txt",
    {},
    { frequencyHz: 915e6, peakDb: about(-2.77, 2), peakDeg: -8, beamwidthDeg: about(65.71, 0) },
  ],
  ["measured-lvdam-dipole.txt", { column: "H" }, { peakDb: about(-3.21, 2), peakDeg: 237 - 360 }],
  ["measured-headerless-10deg.csv", {}, { frequencyHz: 0, peakDb: -31.4, peakDeg: 0 }],
  ["measured-helix-swept.csv", {}, { frequencyHz: 2.5e9, quantity: "gain_dbi", peakDeg: 0 }],
  [
    "hfss-dipole-thinned.ffd",
    {},
    { frequencyHz: 10e9, quantity: "level_db", peakDeg: expect.toBeOneOf([90, -90]), beamwidthDeg: about(78, -0.5) },
  ],
  ["cst-theta-phi.txt", {}, { gainKind: "directivity", peakDb: 7.014 }],
  ["cst-circular-signed-theta.txt", {}, { gainKind: "realized", peakDb: 12.9 }],
  ["grasp-horn.cut", {}, { gainKind: "directivity", peakDb: about(24.96, 2), peakDeg: 0 }],
  ["msi-anonymous.msi", {}, { frequencyHz: 2450e6, peakDb: about(7.69 + 2.15, 0) }],
  ["msi-dbi.txt", { plane: "vertical" }, { frequencyHz: 1960e6, quantity: "gain_dbi" }],
  ["msi-dbi.txt", {}, { peakDb: about(3.43 - 1.558) }],
  ["msi-sector-4deg-tilt.pln", {}, { peakDb: 15.75, beamwidthDeg: about(65, -0.7) }],
  ["msi-sector-4deg-tilt.pln", { plane: "vertical" }, { peakDeg: 4 }],
]) {
  testWithShared(`${name} ${JSON.stringify(options)} gives its known figures`, async () => {
    expect(analyze(await sample(name, options))).toMatchObject(figures);
  });
}

testWithShared("a sphere's cut is chosen by plane and component, and the default is stated", async () => {
  const name = "cst-circular-signed-theta.txt";
  expect((await sample(name)).notes.join(" ")).toMatch(/total field.*--component.*phi = 0°.*--phi/);
  const left = await sample(name, { phiDeg: -90, component: "left" });
  expect([at(left, -170), left.notes]).toEqual([{ levelDb: -10.75, phaseDeg: 346.733 }, []]);
  await expect(sample(name, { component: "co" })).rejects.toThrow(/total, left and right/);
  await expect(sample(name, { phiDeg: 3 })).rejects.toThrow(/no cut at phi = 3°. For --phi it has -90°/);
});

testWithShared("a cut's phase runs smoothly through the pole", async () => {
  const pattern = await sample("cst-theta-phi.txt", { phiDeg: 0, component: "phi" });
  expect(pattern.cuts[0].anglesDeg).toHaveLength(72);
  expect(at(pattern, -5).phaseDeg).toBeCloseTo(at(pattern, 5).phaseDeg, -0.5);
});

testWithShared("a file of several frequencies or sets keeps them apart", async () => {
  const swept = await sample("five-frequency-complex.ffd", { phiDeg: 17.783, component: "theta" });
  expect(swept.cuts.map((cut) => cut.frequencyHz / 1e6)).toEqual([3150, 3175, 3200, 3225, 3250]);
  expect(at(swept, -150).levelDb).toBeCloseTo(20 * Math.log10(Math.hypot(5.721049e-3, 9.67834e-2)), 9);
  const [first, third] = [await sample("grasp-polar-3x3.cut"), await sample("grasp-polar-3x3.cut", { set: 3 })];
  expect([first.cuts[0].anglesDeg.length, first.notes.join()]).toEqual([161, expect.stringMatching(/first of 3 sets/)]);
  expect(analyze(third).peakDb).not.toBe(analyze(first).peakDb);
});

for (const name of ["cst-theta-phi.txt", "hfss-dipole-thinned.ffd", "grasp-horn.cut", "msi-dbi.txt"]) {
  testWithShared(`${name} is known by its content, and names its line when it is cut short`, async () => {
    const text = readFileSync(shared("samples/patterns", name), "latin1");
    expect((await parse(text)).cuts).toEqual((await sample(name)).cuts);
    await expect(parse(text.split("\n").slice(0, 300).join("\n"))).rejects.toThrow(/unnamed, line 300: .*cut short/);
  });
}

test("a far-field source of a short dipole has a gain of 1.5, less what is not accepted", async () => {
  const pattern = await parse(FFS, { component: "theta" });
  expect(pattern).toMatchObject({ gainKind: "realized", cuts: [{ frequencyHz: 2e9, anglesDeg: [-90, 0, 90, 180] }] });
  expect(at(pattern, 90).levelDb).toBeCloseTo(10 * Math.log10(1.5 / 2), 4);
  expect(Math.abs(at(pattern, -90).phaseDeg)).toBe(180);
  await expect(parse(FFS.replace("Farfield\n", "Multipoles\n"))).rejects.toThrow(/only the data type Farfield/);
});

test("an HFSS report reads the same in its long and its wide form", async () => {
  const rows = [
    [0, 0, 5],
    [0, 30, 2],
    [180, 0, 5],
    [180, 30, -1],
    [90, 0, 5],
    [90, 30, -7],
  ];
  const long = [
    '"Freq [GHz]","Phi [deg]","Theta [deg]","dB(RealizedGainTotal) []"',
    ...rows.map((row) => `2.44,${row}`),
  ].join("\n");
  const titles = [0, 180, 90].map((phi) => `"dB(RealizedGainTotal) [] - Freq='2.44GHz' Phi='${phi}deg'"`);
  const wide = `"Theta [deg]",${titles}\n0,5,5,5\n30,2,-1,-7`;
  for (const text of [long, wide]) {
    expect(await parse(text)).toMatchObject({
      gainKind: "realized",
      cuts: [{ frequencyHz: 2.44e9, anglesDeg: [-30, 0, 30], levelsDb: [-1, 5, 2] }],
    });
    expect(at(await parse(text, { phiDeg: 90 }), 30).levelDb).toBe(-7);
  }
});
