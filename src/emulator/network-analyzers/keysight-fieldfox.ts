import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { ScpiError } from "../scpi-instrument.ts";
import { Channel } from "./channel.ts";

/** A FieldFox in NA mode: two ports, four traces, no channel numbers, and little-endian binary data. */
export function emulateKeysightFieldFox(chamber: Chamber): EmulatedInstrument {
  const channel = new Channel(chamber, {
    identity: `Keysight Technologies,N9917A,${EMULATED_SERIAL},A.12.46`,
    ports: 2,
    sense: "[SENSe]",
  });
  const { scpi } = channel;
  const state = { continuous: true };
  channel.state.averaging = true;
  channel.pointsFrom("[SENSe]", 2);
  channel.numberedTraces("CALCulate", 4);
  scpi.dataFormats({ order: "SWAP", settableOrder: false });
  scpi.on("INSTrument[:SELect]?", () => '"NA"');
  scpi.switch("INITiate:CONTinuous", state, "continuous");
  scpi.on("INITiate[:IMMediate]", () => {
    if (state.continuous) throw new ScpiError(-213);
    channel.trigger();
  });
  scpi.on("[SENSe]:CORRection[:STATe]?", () => "1");
  scpi.on("[SENSe]:CORRection:USER[:STATe]?", () => (channel.calibration === "none" ? "0" : "1"));
  scpi.on("[SENSe]:FREQuency:DATA?", () => scpi.trace(channel.frequenciesHz()));
  scpi.on("CALCulate[:SELected]:DATA:SDATa?", () => channel.selectedData(state.continuous));
  return scpi;
}
