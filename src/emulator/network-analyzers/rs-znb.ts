import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { choiceOf, ScpiError } from "../scpi-instrument.ts";
import { Channel } from "./channel.ts";

/** A four-port ZNB20. Its preset byte order is the swapped one. */
export function emulateRsZnb(chamber: Chamber): EmulatedInstrument {
  const channel = new Channel(chamber, {
    identity: `Rohde-Schwarz,ZNB20-4Port,${EMULATED_SERIAL},2.86`,
    ports: 4,
    sense: "SENSe#",
  });
  const { scpi } = channel;
  const state = { continuous: true, trigger: "IMM", count: 1 };
  channel.benchTop(1);
  channel.namedTraces({ first: "Trc1", quote: "'", define: "CALCulate#:PARameter:SDEFine" });
  scpi.dataFormats({ order: "SWAP" });
  scpi.switch("INITiate#:CONTinuous", state, "continuous");
  scpi.choice("TRIGger#[:SEQuence]:SOURce", state, "trigger", ["IMMediate", "EXTernal", "MANual"]);
  scpi.number("SENSe#:SWEep:COUNt", state, "count", () => [1, 100_000]);
  scpi.on("SENSe#:SWEep:TIME?", () => channel.sweepTimeS());
  scpi.on("INITiate#[:IMMediate]", () => {
    if (state.continuous) throw new ScpiError(-213);
    if (state.trigger === "IMM") channel.trigger(state.count);
  });
  scpi.on("SENSe#:CORRection[:STATe]?", () => (channel.state.calibrated ? "1" : "0"));
  scpi.on(
    "SENSe#:CORRection:SSTate?",
    () => `'${{ exact: "Cal", interpolated: "Cai", none: "Cal Off" }[channel.calibration]}'`,
  );
  scpi.on("CALCulate#:DATA:STIMulus?", () => scpi.trace(channel.frequenciesHz()));
  scpi.on("CALCulate#:DATA?", ([kind]) => choiceOf(kind, ["SDATa"]) && channel.selectedData(state.continuous));
  return scpi;
}
