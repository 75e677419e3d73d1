import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { SweptReceiver } from "./swept-receiver.ts";

const OVERLOAD = 16;

/** A 26.5 GHz MXA. */
export function emulateKeysightXSeries(chamber: Chamber): EmulatedInstrument {
  const receiver = new SweptReceiver(chamber, 10);
  const scpi = receiver.asScpi(`Keysight Technologies,N9020B,${EMULATED_SERIAL},A.24.57`);
  const pairs = async (): Promise<string | Buffer> => {
    const { frequenciesHz, levelsDbm } = await receiver.present();
    return scpi.trace(frequenciesHz.flatMap((frequencyHz, i) => [frequencyHz, levelsDbm[i]]));
  };
  scpi.dataFormats();
  scpi.on("*OPT?", () => '"526"');
  scpi.on("CONFigure:SANalyzer", () => receiver.preset());
  scpi.choice("INSTrument[:SELect]", { mode: "SA" }, "mode", ["SA"]);
  scpi.choice("UNIT:POWer", { unit: "DBM" }, "unit", ["DBM"]);
  scpi.choice("[SENSe]:DETector:TRACe#", receiver.state, "detector", [
    "NORMal",
    "AVERage",
    "POSitive",
    "SAMPle",
    "NEGative",
  ]);
  scpi.on("[SENSe]:POWer[:RF]:ATTenuation?", () => receiver.attenuationDb());
  scpi.on("FETCh:SANalyzer#?", pairs);
  scpi.on("READ:SANalyzer#?", () => receiver.sweep().then(pairs));
  scpi.on("STATus:QUEStionable:INTegrity:CONDition?", () => (receiver.overloaded ? OVERLOAD : 0));
  scpi.on("STATus:QUEStionable:INTegrity[:EVENt]?", () => (receiver.takeOverload() ? OVERLOAD : 0));
  return scpi;
}
