import { EMULATED_SERIAL } from "../../drivers/instruments.ts";
import type { Chamber } from "./chamber.ts";
import { ScpiInstrument } from "./scpi-instrument.ts";
import type { Responder } from "./server.ts";

/** It takes a higher setting, but cannot level it. */
const MAX_LEVELLED_DBM = 15;
const UNLEVELLED = 8;

/** A 20 GHz PSG. */
export function emulateKeysightGenerator({ source }: Chamber): Responder {
  const scpi = new ScpiInstrument(`Agilent Technologies, E8257D, ${EMULATED_SERIAL}, C.06.22`);
  const state = { mode: "CW", unit: "DBM", modulation: true, offsetDb: 0 };
  scpi.on("*OPC?", () => "1");
  scpi.on("*OPT?", () => "520,1E1");
  scpi.on("*RST", () => void Object.assign(source, { frequencyHz: 20e9, levelDbm: -135, on: false }));
  scpi.number("[SOURce]:FREQuency[:CW|FIXed]", source, "frequencyHz", () => [250e3, 20e9]);
  scpi.choice("[SOURce]:FREQuency:MODE", state, "mode", ["CW", "FIXed"]);
  scpi.number("[SOURce]:POWer[:LEVel][:IMMediate][:AMPLitude]", source, "levelDbm", () => [-135, 25]);
  scpi.number("[SOURce]:POWer[:LEVel][:IMMediate]:OFFSet", state, "offsetDb", () => [0, 0]);
  scpi.choice("UNIT:POWer", state, "unit", ["DBM"]);
  scpi.switch("OUTPut[:STATe]", source, "on");
  scpi.switch("OUTPut:MODulation[:STATe]", state, "modulation");
  scpi.on("STATus:QUEStionable:CONDition?", () => (source.on && source.levelDbm > MAX_LEVELLED_DBM ? UNLEVELLED : 0));
  return scpi.respond;
}
