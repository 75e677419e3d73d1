import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { choiceOf } from "../scpi-instrument.ts";
import { Channel } from "./channel.ts";

/** A four-port PNA. */
export function emulateKeysightPna(chamber: Chamber): EmulatedInstrument {
  const channel = new Channel(chamber, {
    identity: `Keysight Technologies,N5222B,${EMULATED_SERIAL},A.13.95.06`,
    ports: 4,
    sense: "SENSe#",
  });
  const { scpi } = channel;
  const state = { mode: "CONT", trigger: "IMM", groups: 1 };
  const triggered = (): boolean => ["SING", "GRO"].includes(state.mode) && state.trigger === "IMM";
  channel.benchTop(1);
  channel.namedTraces({ first: "CH1_S11_1", quote: '"', define: "CALCulate#:PARameter[:DEFine]:EXTended" });
  scpi.dataFormats();
  scpi.choice("TRIGger[:SEQuence]:SOURce", state, "trigger", ["IMMediate", "EXTernal", "MANual"]);
  scpi.number("SENSe#:SWEep:GROups:COUNt", state, "groups", () => [1, 2e6]);
  scpi.on("SENSe#:SWEep:TIME?", () => channel.sweepTimeS());
  scpi.on("SENSe#:SWEep:MODE?", () => (triggered() && !channel.sweeping ? "HOLD" : state.mode));
  scpi.on("SENSe#:SWEep:MODE", ([text]) => {
    state.mode = choiceOf(text, ["HOLD", "CONTinuous", "GROups", "SINGle"]);
    if (triggered()) channel.trigger(state.mode === "GRO" ? state.groups : 1);
  });
  scpi.on("SENSe#:CORRection[:STATe]?", () => (channel.calibration === "none" ? "0" : "1"));
  scpi.on(
    "CALCulate#:CORRection[:STATe]:INDicator?",
    () => ({ exact: "MAST", interpolated: "INT", none: "NONE" })[channel.calibration],
  );
  scpi.on("CALCulate#:X[:VALues]?", () => scpi.trace(channel.frequenciesHz()));
  scpi.on("CALCulate#:DATA?", ([kind]) => choiceOf(kind, ["SDATA"]) && channel.selectedData(state.mode === "CONT"));
  return scpi;
}
