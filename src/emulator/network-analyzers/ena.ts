import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { ScpiError, type ScpiInstrument } from "../scpi-instrument.ts";
import { Channel } from "./channel.ts";

function enaFamily(chamber: Chamber, identity: string, sweepTime: (channel: Channel) => number): ScpiInstrument {
  const channel = new Channel(chamber, { identity, ports: 4, sense: "SENSe#" });
  const { scpi } = channel;
  const state = { continuous: true, trigger: "INT", triggerAverages: false };
  channel.benchTop(2);
  channel.numberedTraces("CALCulate#", 16);
  scpi.dataFormats({ enaWords: true });
  scpi.switch("INITiate#:CONTinuous", state, "continuous");
  scpi.choice("TRIGger[:SEQuence]:SOURce", state, "trigger", ["INTernal", "EXTernal", "MANual", "BUS"]);
  scpi.switch("TRIGger[:SEQuence]:AVERage", state, "triggerAverages");
  scpi.on("TRIGger[:SEQuence]:SINGle", () => {
    if (state.trigger !== "BUS" || !state.continuous) throw new ScpiError(-211);
    channel.trigger(state.triggerAverages ? channel.state.averages : 1);
  });
  scpi.on("SENSe#:SWEep:TIME?", () => sweepTime(channel));
  scpi.on("SERVice:CHANnel#:TRACe:ACTive?", () => Number(channel.selected));
  scpi.on("SENSe#:CORRection:STATe?", () => (channel.calibration === "none" ? "0" : "1"));
  scpi.on("SENSe#:FREQuency:DATA?", () => scpi.trace(channel.frequenciesHz()));
  scpi.on("CALCulate#[:SELected]:DATA:SDATa?", () => channel.selectedData(state.trigger === "INT" && state.continuous));
  return scpi;
}

/** A four-port E5071C. */
export function emulateKeysightEna(chamber: Chamber): EmulatedInstrument {
  return enaFamily(chamber, `Agilent Technologies,E5071C,${EMULATED_SERIAL},B.13.30`, (channel) =>
    channel.sweepTimeS(),
  );
}

/** A four-port Copper Mountain, of the kind that never tells its sweep time. */
export function emulateCopperMountain(chamber: Chamber): EmulatedInstrument {
  return enaFamily(chamber, `CMT, C1420, ${EMULATED_SERIAL}, 25.3.1/2`, () => {
    throw new ScpiError(-110);
  });
}
