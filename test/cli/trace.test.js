import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chamberFor, meddled } from "../support/chamber.js";
import { cli, cliJson, writeBench } from "../support/cli.js";
import { root } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const CUT = "cut --freq 9.9GHz,10GHz --from 0 --to 10 --step 5";

test("a trace of a cut replays to the same readings with the chamber gone, and not to another command", async () => {
  const [lab, desk] = [scratch(), scratch()];
  const { bench, close } = await chamberFor({ transport: "vxi11", turntable: "gs-232" });
  writeBench(lab, bench);
  const trace = join(lab, "t.jsonl");
  await cli(lab, `${CUT} --trace`, trace);
  await close();
  expect(readFileSync(trace, "utf8")).toMatch(/"on":"vxi11 .*"event":"write"/);
  expect((await cli(desk, `${CUT} --replay`, trace)).status).toBe(0);
  for (const folder of [lab, desk]) await cli(folder, "export 1 --out cut.csv");
  expect(readFileSync(join(desk, "cut.csv"), "utf8")).toBe(readFileSync(join(lab, "cut.csv"), "utf8"));

  const other = await cli(desk, `${CUT.replace("9.9", "9.8")} --replay`, trace);
  expect(other.stderr).toMatch(
    /t.jsonl, line \d+: it has write "FREQ:CW 9900000000\\x0a" where the generator's driver now sends "FREQ:CW 9800000000/,
  );
  expect((await cli(desk, `${CUT.replace("--to 10", "--to 5")} --replay`, trace)).status).toBe(1);
  expect((await cli(lab, `${CUT} --trace`, trace)).stderr).toMatch(/must be a new file/);
});

test("binary data replays byte for byte", async () => {
  const folder = scratch();
  writeBench(folder, (await chamberFor()).bench);
  for (const [run, way] of [
    [1, "trace"],
    [2, "replay"],
  ]) {
    await cli(folder, `sparams --${way} t.jsonl`);
    await cli(folder, `export ${run} --out ${way}.s2p`);
  }
  expect(readFileSync(join(folder, "replay.s2p"), "utf8")).toBe(readFileSync(join(folder, "trace.s2p"), "utf8"));
});

test("a trace of a failure replays to the same failure, dropped connection and all", async () => {
  const folder = scratch();
  const { bench, chamber } = await chamberFor();
  let checks = 0;
  const generator = await meddled(bench.generator, (message) => {
    if (message.startsWith("STAT") && ++checks === 2) throw new Error("dropping");
    chamber.source.locked = checks < 5;
  });
  writeBench(folder, { ...bench, generator });
  const real = await cliJson(folder, `${CUT} --trace t.jsonl`);
  expect(real.stderr).toMatch(/dropped the connection.*is unlocked/s);
  expect((await cliJson(folder, `${CUT} --replay t.jsonl --db replay.db`)).json).toMatchObject({
    points: 1,
    error: real.json.error,
  });
});

test("a file that is no trace is refused with its line", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "t.jsonl"), '\n{"ms": 1}\n');
  expect((await cli(folder, "check --replay t.jsonl")).stderr).toMatch(
    /t.jsonl, line 2: this is not a line of a trace/,
  );
});

// A bug report becomes a test here: NAME.jsonl is its trace, and NAME.json has the command and what it must give.
const traces = join(root, "test/traces");
test.each(readdirSync(traces).filter((name) => name.endsWith(".json")))("the trace of %s replays", async (name) => {
  const { command, gives } = JSON.parse(readFileSync(join(traces, name), "utf8"));
  expect((await cliJson(scratch(), `${command} --replay`, join(traces, `${name}l`))).json).toMatchObject(gives);
});
