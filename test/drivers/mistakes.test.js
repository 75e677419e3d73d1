// Mistakes that real drivers have made, one test to each.
import { setTimeout as delay } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { Motion } from "../../drivers/turntables/motion.ts";
import { measureSparams } from "../../src/acquire/sparams.ts";
import { replayedAntenna } from "../../src/emulator/antennas.ts";
import { servePrologix } from "../../src/emulator/servers/prologix.ts";
import { serveVxi11 } from "../../src/emulator/servers/vxi11.ts";
import { emulateGs232 } from "../../src/emulator/turntables/rotators.ts";
import { formatTouchstone } from "../../src/formats/touchstone/write.ts";
import { complex } from "../../src/rf/complex.ts";
import { chamberFor, linkTo, meddled, mock, open, replying, served } from "../support/chamber.js";
import { scratchStore } from "../support/scratch.js";

const S = [
  [complex(0.1), complex(0.2)],
  [complex(0, 0.7), complex(0.3)],
];
const antenna = replayedAntenna(undefined, {
  frequenciesHz: [9e9, 11e9],
  s: S.map((row) => row.map((value) => [value, value])),
});
const SWEPT = S.flat().map(({ re, im }) => ({ re: expect.closeTo(re, 3), im: expect.closeTo(im, 3) }));

async function behind(bus, reply, maxRecvSize) {
  const instrument = replying(reply);
  const server = await (bus === "vxi11"
    ? serveVxi11(new Map([["inst0", instrument]]), () => {}, maxRecvSize)
    : servePrologix(new Map([[7, instrument]]), () => {}));
  onTestFinished(server.close);
  const adapter = `PRLGX-TCPIP::127.0.0.1::${server.port}::INTFC`;
  return linkTo(bus === "vxi11" ? `TCPIP::127.0.0.1,${server.port}::INSTR` : { resource: "GPIB::7::INSTR", adapter });
}

/** A sweep on an analyzer whose panel was left after `before`. */
async function sweep({ driver = "keysight-pna", before = "", meddle = () => undefined, timeoutS } = {}) {
  const [{ bench }, store, heard] = [await chamberFor({ antenna, networkAnalyzer: driver }), scratchStore(), []];
  await linkTo(bench.networkAnalyzer).ask(`${before};*OPC?`);
  const networkAnalyzer = await meddled(
    { ...bench.networkAnalyzer, timeoutS },
    (message) => heard.push(message) && meddle(message),
  );
  const run = await measureSparams(store, { bench: { networkAnalyzer } }, { points: 3 });
  const network = store.readings.of(run);
  return { run, network, heard, first: network.s.flat().map(([value]) => value) };
}

test("1: a binary trace that holds an LF is read by its count", async () => {
  expect(String(await linkTo(await mock(() => "#15a\nb\nc")).askBlock("DATA?"))).toBe("a\nb\nc");
});

test("2: a block needs no LF after it", async () => {
  expect(String(await linkTo(await mock(() => Buffer.from("#12ab"))).askBlock("DATA?"))).toBe("ab");
});

test.each(["socket", "vxi11", "prologix"])("3: over %s, a late reply is not taken for the next one", async (bus) => {
  const reply = (query) => (query === "*OPC?" ? delay(150, "1") : delay(200, "Acme"));
  const link = bus === "socket" ? linkTo(await mock(reply)) : await behind(bus, reply);
  await expect(link.ask("*OPC?", { timeoutMs: 30 })).rejects.toMatchObject({ code: "timeout" });
  expect(await link.ask("*IDN?")).toBe("Acme");
});

test("4: a VXI-11 reply that exactly fills its chunks ends", async () => {
  expect(await (await behind("vxi11", () => Buffer.alloc(128, "x"), 64)).ask("DATA?")).toHaveLength(128);
});

test("5: a VXI-11 write of many chunks arrives as one message", async () => {
  expect(await (await behind("vxi11", (message) => String(message.length), 1024)).ask("x".repeat(5000))).toBe("5000");
});

test("6: a VXI-11 server that offers 4 GB is not asked for that much", async () => {
  expect(await (await behind("vxi11", () => "fine", 2 ** 32 - 1)).ask("*IDN?")).toBe("fine");
});

test("7: through a Prologix, a byte after the terminator does not start the next reply, and a plus gets through", async () => {
  const link = await behind("prologix", (query) => Buffer.from(`${query}\n\0`));
  expect([await link.ask("FREQ 1E+10"), await link.ask("++ver")]).toEqual(["FREQ 1E+10", "++ver"]);
});

test("8: the byte order is set, and data that ignores it is refused", async () => {
  expect((await sweep({ before: "FORM:BORD SWAP" })).first).toEqual(SWEPT);
  const meddle = (message) => (message === "FORM:BORD NORM" ? null : undefined);
  await expect(sweep({ before: "FORM:BORD SWAP", meddle })).rejects.toThrow(/outside its own sweep/);
});

test("9: a value keeps all its digits", async () => {
  const { bench, chamber } = await chamberFor();
  const { device } = await open("generator", bench.generator);
  await device.tune(10_000_000_001);
  await device.setLevel(1e-7);
  expect(chamber.source).toMatchObject({ frequencyHz: 10_000_000_001, levelDbm: 1e-7 });
});

test("10: a ZNB is never reset, and keeps its calibration", async () => {
  const { run, heard } = await sweep({ driver: "rs-znb" });
  expect(heard.filter((message) => /RST|PRES|DEL:ALL/.test(message))).toEqual([]);
  expect(run.setup.instruments[0].settings).toMatchObject({ corrected: true, correction: "Cai" });
});

test("11: complex data is asked for as such, whatever the display shows", async () => {
  const { first, heard } = await sweep();
  expect(new Set(heard.filter((message) => message.includes("DATA")))).toEqual(new Set(["CALC1:DATA? SDATA"]));
  expect(first).toEqual(SWEPT);
});

test("12: S21 is saved before S12", async () => {
  const numbers = formatTouchstone((await sweep()).network)
    .trim()
    .split("\n")
    .at(-1)
    .split(" ")
    .slice(1)
    .map(Number);
  expect(numbers).toEqual([0.1, 0, 0, 0.7, 0.2, 0, 0.3, 0].map((value) => expect.closeTo(value, 3)));
});

test("13: a trace's name is not taken for its parameter", async () => {
  expect((await sweep({ before: "CALC:PAR:EXT 'S21',S11;EXT 'anechoic_S21',S22" })).first).toEqual(SWEPT);
});

test("14: the trigger source is set, and a sweep that never ends is given up", async () => {
  expect((await sweep({ before: "TRIG:SOUR EXT" })).first).toEqual(SWEPT);
  const meddle = (message) => (message === "TRIG:SOUR IMM" ? null : undefined);
  await expect(sweep({ before: "TRIG:SOUR EXT", meddle, timeoutS: 0.5 })).rejects.toThrow(/did not end its sweep/);
});

test("15: all parameters come from one sweep", async () => {
  expect((await sweep()).heard.filter((message) => /SING|GRO|INIT/.test(message))).toHaveLength(1);
});

test("16: a trace is defined before it is read, and a read that times out does not spoil the next", async () => {
  let reads = 0;
  const meddle = (message) => (message.includes("SDATA") && reads++ === 0 ? null : undefined);
  expect((await sweep({ before: "CALC:PAR:DEL 'CH1_S11_1'", meddle, timeoutS: 0.5 })).first).toEqual(SWEPT);
});

test("17: GRBL's ok and an early Idle are not an arrival", async () => {
  const { bench, chamber } = await chamberFor({ turntable: "grbl" });
  const instrument = await open("turntable", bench.turntable);
  await instrument.device.declare(0);
  const seek = chamber.table.seek.bind(chamber.table);
  chamber.table.seek = (deg) => setTimeout(seek, 500, deg);
  expect([await new Motion(instrument, { min: -90, max: 90 }).moveTo(0.3), chamber.table.angleDeg]).toEqual([
    0.3,
    expect.closeTo(0.3, 6),
  ]);
});

test("18: GRBL keeps its position over a reconnection, and is distrusted after a reset", async () => {
  const { bench, chamber } = await chamberFor({ turntable: "grbl" });
  const instrument = await open("turntable", bench.turntable);
  await instrument.device.declare(40);
  await instrument.reconnect();
  expect((await instrument.device.state()).angleDeg).toBe(40);
  chamber.table.trouble = "power lost";
  await instrument.reconnect();
  await expect(instrument.device.state()).rejects.toThrow(/does not know its position/);
});

test.each(["+0229+0000", "+0229", "AZ=229  EL=000", "AZ=229", "AZ=0229EL=000", "\r\n?>\r\nAZ=229", "? >AZ=229 EL=010"])(
  "19: the GS-232 reply %j is 229°",
  async (reply) => {
    const { device } = await open("turntable", { driver: "gs-232", resource: await mock(() => `${reply}\r`) });
    expect(await device.state()).toEqual({ angleDeg: 229 });
  },
);

test.each(["A", "B"])("20: a GS-232%s is sent one CR, and draws no error prompt", async (model) => {
  const [rotator, heard] = [emulateGs232((await chamberFor()).chamber, model), []];
  const resource = await served({
    frame: /^([^\r]*)\r/,
    respond: (message) => heard.push(message) && rotator.respond(message),
  });
  const { device } = await open("turntable", { driver: "gs-232", resource });
  await device.startMove(90, -1);
  await device.stop();
  expect(heard).toEqual(["C2", "C2", "M090", "S", "C2"]);
});
