// Our emulators, driven by programs that others wrote.
import { expect, onTestFinished, vi } from "vitest";
import { largest } from "../../common/numbers.ts";
import { servePortMapper } from "../../src/emulator/servers/vxi11.ts";
import { emulateGs232 } from "../../src/emulator/turntables/rotators.ts";
import { chamberFor, open, portOf, served } from "../support/chamber.js";
import { start } from "../support/cli.js";
import { onPath, pythonWith, testWith } from "../support/needs.js";

async function output(program, ...args) {
  const { status, stdout, stderr } = await start(program, args.map(String)).done;
  expect(status, stderr).toBe(0);
  return stdout.trim();
}

const [visa, pymeasure] = ["pyvisa_py", "pymeasure"].map(pythonWith);
// VXI-11 clients ask the port mapper on port 111, which only root may serve.
const root = process.getuid?.() === 0;

async function vxi11Chamber() {
  const chamber = await chamberFor({ transport: "vxi11" });
  onTestFinished((await servePortMapper(Number(/,(\d+)/.exec(chamber.bench.generator.resource)[1]), () => {})).close);
  return chamber;
}

async function expectToneFound(...resources) {
  const script = `import json, sys, pyvisa
source, analyzer = [pyvisa.ResourceManager("@py").open_resource(name, timeout=20000) for name in sys.argv[1:]]
if "SOCKET" in sys.argv[1]: source.read_termination = analyzer.read_termination = "\\n"
source.query(":SOURce:FREQuency 10 GHz;:POWer 0 dBm;:OUTPut:STATe ON;*OPC?")
analyzer.write("FREQ:CENT 10 GHZ;SPAN 100 KHZ;:BAND 1 KHZ;:FORM REAL,32;:FORM:BORD SWAP")
print(json.dumps(analyzer.query_binary_values("READ:SAN?", datatype="f", is_big_endian=False)[1::2]))`;
  const levels = JSON.parse(await output(visa, "-c", script, ...resources));
  expect(100 * (levels.indexOf(largest(levels)) - 500)).toBeCloseTo(20e3, -3);
}

testWith("PyVISA-py", visa)("over sockets, PyVISA finds the generator's tone on the analyzer, 2 ppm high", async () => {
  const { bench } = await chamberFor();
  await expectToneFound(bench.generator.resource, bench.spectrumAnalyzer.resource);
});

testWith("PyVISA-py and root", visa && root)(
  "over VXI-11, PyVISA finds it too, and so does our own port lookup",
  async () => {
    await vxi11Chamber();
    await expectToneFound("TCPIP::127.0.0.1::inst0::INSTR", "TCPIP::127.0.0.1::inst1::INSTR");
    expect((await open("generator", { resource: "TCPIP::127.0.0.1::INSTR" })).driver).toBe("keysight");
  },
);

testWith("lxi-tools", onPath("lxi"))("lxi reads an identity over a socket", async () => {
  const { resource } = (await chamberFor()).bench.networkAnalyzer;
  expect(await output("lxi", "scpi", "--raw", "--address", "127.0.0.1", "--port", portOf(resource), "*IDN?")).toMatch(
    /N5222B/,
  );
});

testWith("lxi-tools and root", onPath("lxi") && root)("lxi sets the generator over VXI-11", async () => {
  const { chamber } = await vxi11Chamber();
  expect(Number(await output("lxi", "scpi", "--address", "127.0.0.1", "FREQ 9.5 GHZ;FREQ?"))).toBe(9.5e9);
  expect(chamber.source.frequencyHz).toBe(9.5e9);
});

testWith("PyMeasure", pymeasure)("PyMeasure's E8257D driver sets the generator", async () => {
  const { bench, chamber } = await chamberFor();
  const script = `import sys
from pymeasure.adapters import VISAAdapter
from pymeasure.instruments.agilent import Agilent8257D
generator = Agilent8257D(VISAAdapter(sys.argv[1], visa_library="@py", read_termination="\\n", timeout=20000))
generator.frequency = 9.75e9
generator.power = -3.5
generator.enable()
print(generator.frequency, generator.power, generator.is_enabled, generator.ask("SYST:ERR?"))`;
  expect(await output(pymeasure, "-c", script, bench.generator.resource)).toBe('9750000000.0 -3.5 True +0,"No error"');
  expect(chamber.source).toMatchObject({ frequencyHz: 9.75e9, levelDbm: -3.5, on: true });
});

for (const [model, backEnd] of [
  ["A", 601],
  ["B", 603],
]) {
  testWith("rotctl", onPath("rotctl"))(`Hamlib's back end ${backEnd} drives the GS-232${model}`, async () => {
    const { chamber } = await chamberFor();
    const port = portOf(await served(emulateGs232(chamber, model)));
    const rotctl = (...command) => output("rotctl", "-m", backEnd, "-r", `127.0.0.1:${port}`, ...command);
    await rotctl("P", 225, 0);
    await vi.waitFor(() => expect(chamber.table.angleDeg).toBeCloseTo(45, 6));
    expect((await rotctl("p", "S")).split(/\s+/).map(Number)).toEqual([225, 0]);
  });
}
