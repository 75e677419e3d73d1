import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { measureCut } from "../../src/acquire/cut.ts";
import { measureSparams } from "../../src/acquire/sparams.ts";
import { predictCut } from "../../src/antenna/predict.ts";
import { servePrologix } from "../../src/emulator/servers/prologix.ts";
import { chamberFor, linkTo, model, open, portOf, replying, SHORT_CUT, slots } from "../support/chamber.js";
import { start } from "../support/cli.js";
import { onPath, testWith } from "../support/needs.js";
import { scratch, scratchStore } from "../support/scratch.js";

const OLD_BENCH = {
  generator: "rs",
  spectrumAnalyzer: "hp-856x",
  networkAnalyzer: "keysight-ena",
  turntable: "maturo",
};

async function expectToMeasure(bench) {
  const [store, notices] = [scratchStore(), []];
  const rig = { bench, onNotice: (notice) => notices.push(notice) };
  const { levelsDb } = store.readings.of(await measureCut(store, rig, { ...SHORT_CUT, stepDeg: 10 })).cuts[0];
  const gainsDbi = predictCut(model, slots, 10e9, [10, 20], 6).levelsDb;
  expect(levelsDb.slice(1)).toEqual(gainsDbi.map((gainDbi) => expect.closeTo(gainDbi - 55, 0)));
  expect([(await measureSparams(store, rig, {})).points, notices]).toEqual([201, []]);
}

async function pseudoTerminal(port) {
  const path = join(scratch(), "tty");
  start("socat", [`PTY,link=${path},raw,echo=0`, `TCP:127.0.0.1:${port},nodelay`]);
  await vi.waitFor(() => expect(existsSync(path)).toBe(true), { timeout: 10_000 });
  return path;
}

test.each([
  ["vxi11", {}],
  ["vxi11", OLD_BENCH],
  ["prologix", {}],
  ["prologix", OLD_BENCH],
])("a whole bench measures over %s (%#)", async (transport, drivers) => {
  await expectToMeasure((await chamberFor({ transport, ...drivers })).bench);
});

testWith("socat", onPath("socat"))("a whole bench measures through one Prologix on a serial port", async () => {
  const { bench } = await chamberFor({ transport: "prologix" });
  const adapter = `PRLGX-ASRL::${await pseudoTerminal(portOf(bench.generator.adapter))}::INTFC`;
  await expectToMeasure(Object.fromEntries(Object.entries(bench).map(([role, keys]) => [role, { ...keys, adapter }])));
});

testWith("socat", onPath("socat"))("a Windfreak and a GS-232 measure over serial ports", async () => {
  const { bench } = await chamberFor({ generator: "windfreak", turntable: "gs-232" });
  const serial = async (keys) => ({ ...keys, resource: `ASRL${await pseudoTerminal(portOf(keys.resource))}::INSTR` });
  await expectToMeasure({
    ...bench,
    generator: await serial(bench.generator),
    turntable: await serial(bench.turntable),
  });
});

test("through a Prologix, a reply that outlasts one read still comes, and to the right caller", async () => {
  const server = await servePrologix(
    new Map([
      [1, replying(() => delay(1300, "slow"))],
      [2, replying(() => "quick")],
    ]),
    () => {},
  );
  onTestFinished(server.close);
  const links = [1, 2].map((n) =>
    linkTo({ resource: `GPIB::${n}`, adapter: `PRLGX-TCPIP::127.0.0.1::${server.port}::INTFC` }),
  );
  expect(await Promise.all([0, 1, 1].map((i) => links[i].ask("WHO?")))).toEqual(["slow", "quick", "quick"]);
});

test("a VXI-11 device that is not there is named", async () => {
  const { generator } = (await chamberFor({ transport: "vxi11" })).bench;
  await expect(open("generator", { resource: generator.resource.replace("inst0", "inst9") })).rejects.toThrow(
    /no device of that name/,
  );
});
