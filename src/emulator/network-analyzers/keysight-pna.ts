import { linspace } from "../../common/numbers.ts";
import { EMULATED_SERIAL } from "../../drivers/instruments.ts";
import { unquote } from "../../drivers/scpi/replies.ts";
import { add, type Complex, complex, scale } from "../rf/complex.ts";
import { dbToField } from "../rf/units.ts";
import type { Antenna } from "./antennas.ts";
import type { Chamber } from "./chamber.ts";
import { choiceOf, required, ScpiError, ScpiInstrument } from "./scpi-instrument.ts";
import type { Responder } from "./server.ts";

/** Ports 1 and 2 are cabled to the guide's ends. */
export const HORN_PORT = 3;
const RANGE_HZ = { min: 10e6, max: 26.5e9 };

/** A four-port PNA, found calibrated and sweeping over `bandHz`. */
export function emulateKeysightPna(chamber: Chamber, bandHz: { min: number; max: number }): Responder {
  const scpi = new ScpiInstrument(`Keysight Technologies,N5222B,${EMULATED_SERIAL},A.13.95.06`);
  const sweep = { startHz: bandHz.min, stopHz: bandHz.max, points: 201, type: "LIN", bandwidthHz: 1e3, levelDbm: 0 };
  const state = {
    mode: "CONT",
    trigger: "IMM",
    output: true,
    calibrated: true,
    averaging: false,
    averages: 1,
    groups: 1,
  };
  const traces = new Map([["CH1_S11_1", "S11"]]);
  let selected: string | undefined = "CH1_S11_1";
  let data = new Map<string, Complex[]>();
  let sweepEndsS = 0;

  const frequenciesHz = (): number[] => linspace(sweep.startHz, sweep.stopHz, Math.round(sweep.points));
  const sweepTimeS = (): number => 0.005 + (1.2 * sweep.points) / sweep.bandwidthHz;
  const corrected = (): boolean => state.calibrated && sweep.startHz >= bandHz.min && sweep.stopHz <= bandHz.max;
  const truth = (antenna: Antenna, frequencyHz: number, out: number, driven: number): Complex => {
    if (out <= 2 && driven <= 2) return antenna.s(frequencyHz, out, driven);
    return out * driven === HORN_PORT ? chamber.transmission(antenna, frequencyHz) : complex(0);
  };
  const measure = (): void => {
    const antenna = chamber.mounted();
    const bandwidthHz = sweep.bandwidthHz / (state.averaging ? state.averages : 1);
    const read = (frequencyHz: number, parameter: string): Complex => {
      const signal = state.output
        ? truth(antenna, frequencyHz, Number(parameter[1]), Number(parameter[2]))
        : complex(0);
      return add(signal, scale(chamber.noise(antenna, bandwidthHz), dbToField(-sweep.levelDbm)));
    };
    data = new Map([...traces].map(([name, parameter]) => [name, frequenciesHz().map((hz) => read(hz, parameter))]));
  };
  const mode = (): string => {
    const waiting = ["SING", "GRO"].includes(state.mode);
    if (waiting && state.trigger === "IMM" && chamber.clock.nowS() >= sweepEndsS) state.mode = "HOLD";
    return state.mode;
  };
  const traceNamed = (text: string | undefined): string => {
    const name = unquote(required(text));
    if (!traces.has(name)) throw new ScpiError(-224);
    return name;
  };
  const limitsHz = (): [number, number] => {
    const { min, max } = chamber.mounted().bandHz ?? RANGE_HZ;
    return [min, max];
  };

  scpi.dataFormats();
  scpi.on("*OPC?", async () => {
    await chamber.clock.sleep(sweepEndsS - chamber.clock.nowS());
    sweepEndsS = 0;
    return "+1";
  });
  for (const preset of ["*RST", "SYSTem:PRESet"])
    scpi.on(preset, () => void Object.assign(state, { calibrated: false, mode: "CONT" }));
  scpi.number("SENSe#:FREQuency:STARt", sweep, "startHz", limitsHz, () => {
    sweep.stopHz = Math.max(sweep.startHz, sweep.stopHz);
  });
  scpi.number("SENSe#:FREQuency:STOP", sweep, "stopHz", limitsHz, () => {
    sweep.startHz = Math.min(sweep.startHz, sweep.stopHz);
  });
  scpi.number("SENSe#:SWEep:POINts", sweep, "points", () => [1, 100_001]);
  scpi.number("SENSe#:BANDwidth|BWIDth[:RESolution]", sweep, "bandwidthHz", () => [1, 15e6]);
  scpi.number("SOURce#:POWer#[:LEVel][:IMMediate][:AMPLitude]", sweep, "levelDbm", () => [-30, 13]);
  scpi.choice("SENSe#:SWEep:TYPE", sweep, "type", ["LINear"]);
  scpi.choice("TRIGger[:SEQuence]:SOURce", state, "trigger", ["IMMediate", "EXTernal", "MANual"]);
  scpi.switch("OUTPut[:STATe]", state, "output");
  scpi.switch("SENSe#:AVERage[:STATe]", state, "averaging");
  scpi.number("SENSe#:AVERage:COUNt", state, "averages", () => [1, 65_536]);
  scpi.number("SENSe#:SWEep:GROups:COUNt", state, "groups", () => [1, 2e6]);
  scpi.on("SENSe#:AVERage:CLEar", () => data.clear());
  scpi.on("SENSe#:SWEep:TIME?", sweepTimeS);
  scpi.on("SENSe#:SWEep:MODE?", mode);
  scpi.on("SENSe#:SWEep:MODE", ([text]) => {
    state.mode = choiceOf(text, ["HOLD", "CONTinuous", "GROups", "SINGle"]);
    if (!["SING", "GRO"].includes(state.mode) || state.trigger !== "IMM") return;
    sweepEndsS = chamber.clock.nowS() + sweepTimeS() * (state.mode === "GRO" ? state.groups : 1);
    measure();
  });
  scpi.on("SENSe#:CORRection[:STATe]?", () => (corrected() ? "1" : "0"));
  scpi.on("CALCulate#:CORRection[:STATe]:INDicator?", () => {
    const asCalibrated = sweep.startHz === bandHz.min && sweep.stopHz === bandHz.max && sweep.points === 201;
    return corrected() ? (asCalibrated ? "MAST" : "INT") : "NONE";
  });
  scpi.on("CALCulate#:PARameter:CATalog[:EXTended]?", () => `"${[...traces].join() || "NO CATALOG"}"`);
  scpi.on("CALCulate#:PARameter[:DEFine]:EXTended", ([text, parameter]) => {
    const [name, measured] = [text, parameter].map((each) => unquote(required(each)));
    if (traces.has(name) || !/^S[1-4][1-4]$/i.test(measured)) throw new ScpiError(-224);
    traces.set(name, measured.toUpperCase());
  });
  scpi.on("CALCulate#:PARameter:DELete[:NAME]", ([text]) => {
    const name = traceNamed(text);
    traces.delete(name);
    data.delete(name);
    if (selected === name) selected = undefined;
  });
  scpi.on("CALCulate#:PARameter:SELect?", () => `"${selected ?? ""}"`);
  scpi.on("CALCulate#:PARameter:SELect", ([text]) => {
    selected = traceNamed(text);
  });
  scpi.on("CALCulate#:X[:VALues]?", () => scpi.trace(frequenciesHz()));
  scpi.on("CALCulate#:DATA?", ([kind]) => {
    choiceOf(kind, ["SDATA"]);
    if (selected === undefined) throw new ScpiError(-221);
    if (mode() === "CONT") measure();
    const trace = ["HOLD", "CONT"].includes(mode()) ? data.get(selected) : undefined;
    if (!trace) throw new ScpiError(-230);
    return scpi.trace(trace.flatMap(({ re, im }) => [re, im]));
  });
  return scpi.respond;
}
