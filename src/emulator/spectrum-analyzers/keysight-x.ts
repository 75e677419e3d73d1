import { linspace } from "../../common/numbers.ts";
import { EMULATED_SERIAL } from "../../drivers/instruments.ts";
import { abs, add, scale } from "../rf/complex.ts";
import { dbToField, fieldToDb } from "../rf/units.ts";
import type { Chamber } from "./chamber.ts";
import { choiceOf, ScpiError, ScpiInstrument } from "./scpi-instrument.ts";
import type { Responder } from "./server.ts";

const OVERLOAD = 16;
/** The input takes this much more than the reference level. */
const HEADROOM_DB = 10;
const PRESET = { centreHz: 13.25e9, spanHz: 26e9, bandwidthHz: 3e6, referenceDbm: 0, points: 1001, detector: "NORM" };

/** A 26.5 GHz MXA, cabled to the chamber's receiving end. */
export function emulateKeysightXSeries(chamber: Chamber): Responder {
  const scpi = new ScpiInstrument(`Keysight Technologies,N9020B,${EMULATED_SERIAL},A.24.57`);
  const state = { ...PRESET, mode: "SA", unit: "DBM", continuous: true, condition: 0, events: 0 };
  let last: { frequenciesHz: number[]; levelsDbm: number[] } | undefined;
  const sweepTimeS = (): number => Math.max(1e-3, (2.5 * state.spanHz) / state.bandwidthHz ** 2);

  const sweep = async (): Promise<NonNullable<typeof last>> => {
    const { source, physics } = chamber;
    const antenna = chamber.mounted();
    const toneHz = source.frequencyHz * (1 + 1e-6 * physics.referenceOffsetPpm);
    const tone = scale(chamber.transmission(antenna, source.frequencyHz), source.on ? dbToField(source.levelDbm) : 0);
    const frequenciesHz = linspace(
      state.centreHz - state.spanHz / 2,
      state.centreHz + state.spanHz / 2,
      Math.round(state.points),
    );
    const bucketHz = state.spanHz / Math.max(1, frequenciesHz.length - 1);
    // Points closer than the bandwidth see the same noise.
    const pointsPerSample = Math.max(1, Math.round(state.bandwidthHz / bucketHz));
    let noise = chamber.noise(antenna, state.bandwidthHz);
    const levelsDbm = frequenciesHz.map((frequencyHz, i) => {
      if (i % pointsPerSample === 0) noise = chamber.noise(antenna, state.bandwidthHz);
      // A Gaussian filter. Any detector but a peak detector can miss a tone between two points.
      const reachHz = ["POS", "NORM"].includes(state.detector) ? bucketHz / 2 : 0;
      const apartHz = Math.max(0, Math.abs(frequencyHz - toneHz) - reachHz);
      return fieldToDb(abs(add(scale(tone, 2 ** (-2 * (apartHz / state.bandwidthHz) ** 2)), noise)));
    });
    state.condition = fieldToDb(abs(tone)) > state.referenceDbm + HEADROOM_DB ? OVERLOAD : 0;
    state.events |= state.condition;
    await chamber.clock.sleep(sweepTimeS());
    last = {
      frequenciesHz,
      levelsDbm: levelsDbm.map((levelDbm) => Math.min(levelDbm, state.referenceDbm + HEADROOM_DB)),
    };
    return last;
  };

  scpi.dataFormats();
  scpi.on("*OPC?", () => "1");
  scpi.on("*OPT?", () => '"526"');
  scpi.on("*RST", () => void Object.assign(state, PRESET, { continuous: true }));
  scpi.on("CONFigure:SANalyzer", () => void Object.assign(state, PRESET));
  scpi.choice("INSTrument[:SELect]", state, "mode", ["SA"]);
  scpi.choice("UNIT:POWer", state, "unit", ["DBM"]);
  scpi.choice("[SENSe]:DETector:TRACe#", state, "detector", ["NORMal", "AVERage", "POSitive", "SAMPle", "NEGative"]);
  scpi.number("[SENSe]:FREQuency:CENTer", state, "centreHz", () => [10, 26.5e9]);
  scpi.number("[SENSe]:FREQuency:SPAN", state, "spanHz", () => [0, 26.5e9]);
  scpi.number("[SENSe]:BANDwidth|BWIDth[:RESolution]", state, "bandwidthHz", () => [1, 8e6]);
  scpi.number("[SENSe]:SWEep:POINts", state, "points", () => [1, 20001]);
  scpi.number("DISPlay:WINDow#:TRACe:Y[:SCALe]:RLEVel", state, "referenceDbm", () => [-170, 30]);
  scpi.on("[SENSe]:POWer[:RF]:ATTenuation?", () => Math.max(6, 2 * Math.ceil((state.referenceDbm + 10) / 2)));
  scpi.on("[SENSe]:SWEep:TIME?", sweepTimeS);
  scpi.switch("INITiate:CONTinuous", state, "continuous");
  scpi.on("INITiate[:IMMediate]", async () => void (await sweep()));
  scpi.on("READ:SANalyzer#?", async () => {
    const { frequenciesHz, levelsDbm } = await sweep();
    return scpi.trace(frequenciesHz.flatMap((frequencyHz, i) => [frequencyHz, levelsDbm[i]]));
  });
  scpi.on("TRACe[:DATA]?", async ([name]) => {
    choiceOf(name, ["TRACE1"]);
    const trace = state.continuous ? await sweep() : last;
    if (!trace) throw new ScpiError(-230);
    return scpi.trace(trace.levelsDbm);
  });
  scpi.on("STATus:QUEStionable:INTegrity:CONDition?", () => state.condition);
  scpi.on("STATus:QUEStionable:INTegrity[:EVENt]?", () => {
    const { events } = state;
    state.events = 0;
    return events;
  });
  return scpi.respond;
}
