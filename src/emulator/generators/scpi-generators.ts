import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { ScpiError, ScpiInstrument } from "../scpi-instrument.ts";

/** Each generator takes a higher setting, but cannot level it. */
export const MAX_LEVELLED_DBM = 15;

function scpiGenerator(identity: string, { source }: Chamber): ScpiInstrument {
  const scpi = new ScpiInstrument(identity);
  const state = { mode: "CW", unit: "DBM", offsetDb: 0 };
  scpi.on("*OPC?", () => "1");
  scpi.on("*RST", () => void Object.assign(source, { frequencyHz: 20e9, levelDbm: -120, on: false }));
  scpi.number("[SOURce#]:FREQuency[:CW|FIXed]", source, "frequencyHz", () => [250e3, 20e9]);
  scpi.choice("[SOURce#]:FREQuency:MODE", state, "mode", ["CW", "FIXed"]);
  scpi.number("[SOURce#]:POWer[:LEVel][:IMMediate][:AMPLitude]", source, "levelDbm", () => [-120, 25]);
  scpi.number("[SOURce#]:POWer[:LEVel][:IMMediate]:OFFSet", state, "offsetDb", () => [0, 0]);
  scpi.choice("UNIT:POWer", state, "unit", ["DBM"]);
  scpi.switch("OUTPut#[:STATe]", source, "on");
  return scpi;
}

/** A 20 GHz PSG. */
export function emulateKeysightGenerator(chamber: Chamber): EmulatedInstrument {
  const { source } = chamber;
  const scpi = scpiGenerator(`Agilent Technologies, E8257D, ${EMULATED_SERIAL}, C.06.22`, chamber);
  scpi.on("*OPT?", () => "520,1E1");
  scpi.switch("OUTPut:MODulation[:STATe]", { on: true }, "on");
  scpi.on(
    "STATus:QUEStionable:CONDition?",
    () => (source.on && source.levelDbm > MAX_LEVELLED_DBM ? 8 : 0) | (source.locked ? 0 : 32),
  );
  return scpi;
}

/** A 20 GHz SMB100A. */
export function emulateRsGenerator(chamber: Chamber): EmulatedInstrument {
  const { source } = chamber;
  const scpi = scpiGenerator(`Rohde&Schwarz,SMB100A,1406.6000k02/${EMULATED_SERIAL},3.1.19.15-3.20.390.24`, chamber);
  scpi.switch("[SOURce#]:MODulation[:ALL][:STATe]", { on: true }, "on");
  return {
    respond: (message) => {
      if (message === "OUTP?" && source.on && source.levelDbm > MAX_LEVELLED_DBM) scpi.report(new ScpiError(-300));
      return scpi.respond(message);
    },
  };
}
