import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { chamberFor, deadResource, linkTo, portOf } from "../support/chamber.js";
import { cli, cliJson, start, startCli, writeBench } from "../support/cli.js";
import { onPath, testWith } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const patiently = (condition) => vi.waitFor(condition, { timeout: 30_000, interval: 10 });

/** A cut that is caught on the long way to its second point. */
async function cutUnderWay(folder) {
  const { bench, chamber } = await chamberFor({ speed: 2 });
  writeBench(folder, bench);
  const cut = startCli(folder, "cut --freq 10GHz --from 0 --to 170 --step 170 --json");
  await patiently(() => expect(chamber.table.angleDeg).toBeGreaterThan(2));
  expect(chamber.source.on).toBe(true);
  return { cut, chamber };
}

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s in mid-move stops the table, turns RF off and keeps the point",
  async (signal) => {
    const { cut, chamber } = await cutUnderWay(scratch());
    cut.child.kill(signal);
    const { status, stdout, stderr } = await cut.done;
    expect([status, chamber.source.on]).toEqual([1, false]);
    expect(JSON.parse(stdout)).toMatchObject({
      run: 1,
      status: "interrupted",
      points: 1,
      error: { code: "interrupted" },
    });
    expect(stderr).toMatch(/The table is stopped. RF is off. Run 1 keeps its 1 of 2 points./);
    await patiently(() => expect(chamber.table.moving).toBe(false));
    expect(chamber.table.angleDeg).toBeLessThan(160);
  },
);

test("while one process measures, a second is told who holds the bench, and can have it stop", async () => {
  const folder = scratch();
  const { cut, chamber } = await cutUnderWay(folder);
  const second = await cliJson(folder, "sparams --db other.db");
  expect(second.json.error).toEqual({
    code: "busy",
    message: expect.stringMatching(`for a cut since .* in process ${cut.child.pid}`),
  });
  expect((await cliJson(folder, "backup copy.db")).status).toBe(0);
  expect(chamber.source.on).toBe(true);

  expect((await cli(folder, "turntable stop")).status).toBe(0);
  expect(chamber.source.on).toBe(false);
  expect((await cut.done).stderr).toMatch(/Interrupted by "anechoic turntable stop"/);
  expect((await cliJson(folder, "runs --db copy.db")).json).toMatchObject([{ points: 1 }]);
});

test("a stop does not wait for a process that is suspended", async () => {
  const folder = scratch();
  const { cut, chamber } = await cutUnderWay(folder);
  cut.child.kill("SIGSTOP");
  expect((await cli(folder, "turntable stop")).stderr).toMatch(/does not answer.*The table is stopped. RF is off./);
  expect(chamber.source.on).toBe(false);
});

test("after kill -9 the run shows as interrupted, and the next command makes the bench safe", async () => {
  const folder = scratch();
  const { cut, chamber } = await cutUnderWay(folder);
  expect((await cliJson(folder, "runs")).json).toMatchObject([{ status: "running" }]);
  cut.child.kill("SIGKILL");
  await cut.done;
  expect(await cliJson(folder, "runs")).toMatchObject({
    json: [{ status: "interrupted", points: 1 }],
    stderr: expect.stringMatching(/never closed/),
  });
  expect(chamber.source.on).toBe(true);
  expect((await cli(folder, "turntable where")).stderr).toMatch(
    /without making the bench safe. The table is stopped. RF is off./,
  );
  expect(chamber.source.on).toBe(false);
  expect((await cli(folder, "turntable where")).stderr).toBe("");
  expect((await cli(folder, "export 1 --out part.csv")).stderr).toMatch(/holds 1 of 2 points/);
});

test("a network analyzer that a killed cut had set is put back by the next command", async () => {
  const [folder, { bench, chamber }] = [scratch(), await chamberFor({ speed: 2 })];
  writeBench(folder, bench);
  const cut = startCli(folder, "cut --freq 10GHz --from 170 --to 170 --step 1 --receiver network");
  await patiently(() => expect(chamber.table.moving).toBe(true));
  cut.child.kill("SIGKILL");
  await cut.done;
  expect((await cliJson(folder, "sparams")).json.points).toBe(201);
  expect(await linkTo(bench.networkAnalyzer).ask("SENS:SWE:MODE?;:CALC:PAR:CAT?")).toBe('CONT;"CH1_S11_1,S11"');
});

test("a table that is turned by hand asks for each angle, and an operator who leaves can resume", async () => {
  const [folder, { bench, chamber }] = [scratch(), await chamberFor()];
  writeBench(folder, { ...bench, turntable: { ...bench.turntable, driver: "manual" } });
  const attend = (line, answers) => {
    const { child, done } = startCli(folder, line);
    const asked = [];
    child.stderr.on("data", async (text) => {
      const angle = /Turn the table to (\d+)°/.exec(text)?.[1];
      if (angle === undefined) return;
      if (asked.push(Number(angle)) > answers) return child.stdin.end();
      chamber.table.seek(Number(angle));
      await patiently(() => expect(chamber.table.moving).toBe(false));
      child.stdin.write("\n");
    });
    return done.then(({ status }) => [status, asked]);
  };
  expect(await attend("cut --freq 10GHz --from 0 --to 20 --step 10", 2)).toEqual([1, [0, 10, 20]]);
  expect(await attend("resume 1", 2)).toEqual([0, [10, 20]]);
  expect((await cliJson(folder, "analyze 1")).json.peak_deg).toBe(10);
  expect((await cli(folder, "check")).stderr).not.toMatch(/earlier command/);
});

testWith("rotctld", onPath("rotctld"))("a cut completes with Hamlib's rotctld as the turntable", async () => {
  const [folder, { bench }, resource] = [scratch(), await chamberFor(), await deadResource()];
  start("rotctld", ["-m", "1", "-T", "127.0.0.1", "-t", String(portOf(resource))]);
  const hamlib = linkTo(resource);
  await patiently(() => hamlib.ask("_"));
  writeBench(folder, { ...bench, turntable: { ...bench.turntable, driver: "rotctld", resource, minDeg: -400 } });
  expect((await cliJson(folder, "cut --freq 10GHz --from -3 --to 3 --step 1.5")).json).toMatchObject({
    status: "complete",
    points: 5,
  });
  expect(await hamlib.ask("p")).toMatch(/^3\.0+$/);
  expect((await cli(folder, "cut --freq 10GHz --from 0 --to -200 --step 10")).stderr).toMatch(
    /its controller's limits are -180° to 450°/,
  );
});

testWith("socat", onPath("socat"))("a cut completes with the turntable behind a serial port", async () => {
  const [folder, { bench, chamber }] = [scratch(), await chamberFor()];
  const port = join(folder, "tty");
  start("socat", [`PTY,link=${port},raw,echo=0`, `TCP:127.0.0.1:${portOf(bench.turntable.resource)},nodelay`]);
  await patiently(() => expect(existsSync(port)).toBe(true));
  writeBench(folder, { ...bench, turntable: { ...bench.turntable, resource: `ASRL${port}::INSTR` } });
  expect((await cliJson(folder, "cut --freq 10GHz --from -10 --to 30 --step 2")).json).toMatchObject({
    status: "complete",
    points: 21,
  });
  expect(chamber.table.angleDeg).toBeCloseTo(30, 6);
  expect((await cliJson(folder, "analyze 1")).json.peak_deg).toBe(10);
});
