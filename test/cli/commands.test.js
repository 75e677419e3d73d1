import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readBench, writeSlots } from "../../src/index.ts";
import { slots } from "../support/chamber.js";
import { cli, cliJson, startCli } from "../support/cli.js";
import { shared, testWithShared } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

async function emulate(folder, ...args) {
  const emulator = startCli(folder, "emulate --speed 500", ...args);
  await vi.waitFor(() => expect(emulator.output.stdout).toMatch(/is up/), { timeout: 30_000 });
  return emulator;
}

test("an operator's day: set up, check, measure, look, export and import", async () => {
  const folder = scratch();
  const json = async (line, ...args) => (await cliJson(folder, line, ...args)).json;
  expect(await json("init")).toMatchObject({ written: ["bench.toml", "design.toml"] });
  expect(await cli(folder, "check")).toMatchObject({ status: 1, stderr: expect.stringMatching(/no instruments/) });
  const emulator = await emulate(folder);
  expect(await json("init")).toMatchObject({ written: [] });
  expect(await json("check")).toMatchObject({ ok: true, emulated: true, signal_over_noise_db: expect.any(Number) });

  expect(await json("turntable move -4.5deg")).toMatchObject({ angle_deg: -4.5 });
  await json("turntable zero");
  expect(await json("turntable stop")).toMatchObject({ angle_deg: 0, table_deg: -4.5 });
  expect(readBench(join(folder, "bench.toml")).turntable).toMatchObject({ offsetDeg: -4.5, minDeg: -180 });

  const notes = "=1+1\n\x1b[2J";
  expect(await json("cut --freq 9.9GHz:10.1GHz:3 --from -10 --to 50 --step 2 --notes", notes)).toMatchObject({
    run: 1,
    status: "complete",
    points: 31,
  });
  expect(await json("sparams --points 21")).toMatchObject({ run: 2, points: 21 });
  expect(await json("show 1")).toMatchObject({ notes, frequencies_hz: [9.9e9, 10e9, 10.1e9] });
  expect((await cli(folder, "show 1")).stdout).toContain("\\x1b[2J");
  expect((await json("leakage 2 --length 300mm --freq 10GHz")).alpha_leakage_np_per_m).toBeGreaterThan(0.5);

  for (const [run, file] of [
    [1, "cut.csv"],
    [2, "board.s2p"],
  ]) {
    await json(`export ${run} --out ${file}`);
    const copy = await json(`import ${file}`);
    expect(copy.emulated).toBe(true);
    expect(await json(`analyze ${copy.run} --mask design.toml`)).toEqual(
      await json(`analyze ${run} --mask design.toml`),
    );
  }
  emulator.child.kill("SIGINT");
  expect((await emulator.done).status).toBe(0);
});

test("the emulator builds a table again when its file changes, and keeps a real bench file", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "bench.toml"), "# mine");
  writeSlots(join(folder, "t.csv"), slots);
  expect(await cli(folder, "emulate")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/your own bench file/),
  });
  await emulate(folder, "--slots", "t.csv", "--bench-out", "bench.toml");
  expect(readFileSync(join(folder, "bench.toml.bak"), "utf8")).toBe("# mine");
  const s21Db = async () =>
    (await cliJson(folder, `analyze ${(await cliJson(folder, "sparams --points 3")).json.run}`)).json.s21_db;
  const before = await s21Db();
  writeSlots(join(folder, "t.csv"), slots.slice(0, 2));
  expect(await s21Db()).toBeGreaterThan(before + 2);
});

testWithShared("a full-wave pattern, replayed through the instruments, keeps its figures", async () => {
  const folder = scratch();
  const [pattern, sparams] = ["pattern.csv", "s2p"].map((kind) => shared("fullwave/antennas", `shaped.${kind}`));
  await cli(folder, "init");
  await emulate(folder, "--pattern", pattern, "--sparams", sparams);
  await cli(folder, "cut --freq 10GHz --from -90 --to 90 --step 1");
  const [truth, measured] = [
    await cliJson(folder, "analyze --mask design.toml", pattern),
    await cliJson(folder, "analyze 1 --mask design.toml"),
  ];
  expect(truth.json.mask).toMatchObject({
    ripple_db: expect.closeTo(0.72, 1),
    sidelobe_db: expect.closeTo(-20.1, 1),
    pass: true,
  });
  expect(measured).toMatchObject({
    status: 0,
    json: { mask: { ripple_db: expect.closeTo(0.72, 0), sidelobe_db: expect.closeTo(-20.1, 0) } },
  });
});

test("designing, predicting and analyzing agree, and make no database", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "d.toml"), "[slots]\ncount = 6\n[mask]\n");
  const designed = await cliJson(folder, "synthesize --design d.toml --out t.csv");
  expect(designed).toMatchObject({ status: 3, json: { predicted: { pass: false } } });
  expect((await cliJson(folder, "predict t.csv --out p")).json.predicted).toEqual(designed.json.predicted);
  const { ripple_db, gain_dbi, s11_db } = designed.json.predicted;
  expect(await cliJson(folder, "analyze p.pattern.csv --mask d.toml")).toMatchObject({
    status: 3,
    json: { peak_db: expect.closeTo(gain_dbi, 1), mask: { ripple_db: expect.closeTo(ripple_db, 1), pass: false } },
  });
  expect((await cliJson(folder, "analyze p.s2p --freq 10GHz")).json.s11_db).toBeCloseTo(s11_db, 9);
  expect((await cli(folder, "export p.s2p --out ./p.s2p")).stderr).toMatch(/would replace/);
  expect((await cliJson(folder, "runs")).json).toEqual([]);
  expect(existsSync(join(folder, "anechoic.db"))).toBe(false);
});

test.each([
  ["cut --freq 10 --from 0 --to 1 --step 1", "bad-argument", /--freq.*needs a unit/],
  ["cut --freq 10GHz --from 0 --to 1 --step 1", "file-access", /no bench file.*anechoic init/],
  ["analyze 7", "not-found", /no database anechoic.db/],
  ["import gone.csv", "file-access", /Cannot read gone.csv/],
  ["loop start 12", "bad-argument", /cannot name a loop/],
  ["analyse x", "bad-argument", /Did you mean analyze/],
])("'%s' is one clear error, and leaves nothing behind", async (line, code, message) => {
  const folder = scratch();
  const { status, json, stderr } = await cliJson(folder, line);
  expect([status, json.error.code, readdirSync(folder)]).toEqual([1, code, []]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});
