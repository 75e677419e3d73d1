import { largest } from "../../../common/numbers.ts";
import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import type { EmulatedInstrument } from "../instrument.ts";
import { ScpiError } from "../scpi-instrument.ts";
import { SweptReceiver } from "./swept-receiver.ts";

const [UNDERLOAD, IF_OVERLOAD] = [2, 4];

/** An FSV. Its binary traces are little-endian, with no way to change that. */
export function emulateRsFsv(chamber: Chamber): EmulatedInstrument {
  const receiver = new SweptReceiver(chamber, 10);
  const scpi = receiver.asScpi(`Rohde&Schwarz,FSV-30,1321.3008K30/${EMULATED_SERIAL},3.60`);
  const state = { mode: "SAN", unit: "DBM", traceMode: "WRIT", count: 0, autoAttenuation: true };
  let marker: number | undefined;
  scpi.dataFormats({ order: "SWAP", settableOrder: false });
  scpi.choice("INSTrument[:SELect]", state, "mode", ["SANalyzer"]);
  scpi.choice("CALCulate#:UNIT:POWer", state, "unit", ["DBM"]);
  scpi.choice("DISPlay[:WINDow#]:TRACe#:MODE", state, "traceMode", ["WRITe"]);
  scpi.choice("[SENSe]:DETector#[:FUNCtion]", receiver.state, "detector", [
    "APEak",
    "POSitive",
    "NEGative",
    "SAMPle",
    "RMS",
    "AVERage",
  ]);
  scpi.number("[SENSe]:SWEep:COUNt", state, "count", () => [0, 32_767]);
  scpi.switch("INPut:ATTenuation:AUTO", state, "autoAttenuation");
  scpi.on("INPut:ATTenuation?", () => receiver.attenuationDb());
  scpi.on("CALCulate#:MARKer#:MAXimum[:PEAK]", async () => {
    const { levelsDbm } = await receiver.present();
    marker = levelsDbm.indexOf(largest(levelsDbm));
  });
  scpi.on("CALCulate#:MARKer#:Y?", async () => {
    if (marker === undefined) throw new ScpiError(-221);
    return (await receiver.present()).levelsDbm[marker];
  });
  scpi.on("STATus:QUEStionable:POWer:CONDition?", () =>
    receiver.overloaded ? IF_OVERLOAD : chamber.source.on ? 0 : UNDERLOAD,
  );
  scpi.on("STATus:QUEStionable:POWer[:EVENt]?", () => (receiver.takeOverload() ? IF_OVERLOAD : 0));
  return scpi;
}
