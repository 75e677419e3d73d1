import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { chamberFor, deadResource, linkTo } from "../support/chamber.js";
import { cli, cliJson, start, startCli, writeBench } from "../support/cli.js";
import { onPath, testWith } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const patiently = (condition) => vi.waitFor(condition, { timeout: 30_000, interval: 10 });
const portOf = (resource) => resource.split("::")[2];

/** A cut that is caught on the long way to its second point. */
async function cutUnderWay(folder) {
  const { bench, chamber } = await chamberFor({ speed: 2 });
  writeBench(folder, bench);
  const cut = startCli(folder, "cut --freq 10GHz --from 0 --to 170 --step 170 --json");
  await patiently(() => expect(chamber.table.angleDeg).toBeGreaterThan(2));
  expect(chamber.source.on).toBe(true);
  return { cut, chamber };
}

test.each(["SIGINT", "SIGTERM"])("%s in mid-move stops the table, turns RF off and keeps the point", async (signal) => {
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
});

test("a run whose process was killed shows as interrupted, with its point", async () => {
  const folder = scratch();
  const { cut } = await cutUnderWay(folder);
  expect((await cliJson(folder, "runs")).json).toMatchObject([{ status: "running" }]);
  cut.child.kill("SIGKILL");
  await cut.done;
  expect((await cliJson(folder, "runs")).json).toMatchObject([{ status: "interrupted", points: 1 }]);
  expect((await cli(folder, "export 1 --out part.csv")).stderr).toMatch(/holds 1 of 2 points/);
});

testWith("rotctld", onPath("rotctld"))("a cut completes with Hamlib's rotctld as the turntable", async () => {
  const [folder, { bench }, resource] = [scratch(), await chamberFor(), await deadResource()];
  start("rotctld", ["-m", "1", "-T", "127.0.0.1", "-t", portOf(resource)]);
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
