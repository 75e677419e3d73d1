import type { SignalGenerator } from "../instruments.ts";
import type { Scpi } from "../scpi/scpi.ts";
import { SWITCHED_OFF } from "./faults.ts";

/** What SCPI generators share. A dialect adds its modulation switch and its health check. */
export function scpiGenerator(
  scpi: Scpi,
  own: { modulationOff: string; checkHealth(): Promise<void> },
): SignalGenerator {
  return {
    frequencyRangeHz: () => scpi.range("FREQ:CW"),
    prepare: async () => {
      await scpi.command("FREQ:MODE CW");
      await scpi.commandIfKnown(own.modulationOff);
    },
    tune: async (frequencyHz) => void (await scpi.setAndVerify("FREQ:CW", frequencyHz, { tolerance: 1 })),
    setLevel: async (levelDbm) => {
      // In any other unit, or with an offset, the number would mean another level than the bench allows.
      await scpi.command("UNIT:POW DBM");
      await scpi.setAndVerify("POW:OFFS", 0, { tolerance: 0.001 });
      await scpi.setAndVerify("POW", levelDbm, { tolerance: 0.05 });
    },
    setOutput: (on) => scpi.setOutput("OUTP", on),
    confirmOutput: async () => {
      if (!(await scpi.isOn("OUTP"))) throw scpi.link.fault(SWITCHED_OFF);
      await own.checkHealth();
    },
  };
}
