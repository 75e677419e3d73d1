import type { Dialect } from "../dialect.ts";
import type { SignalGenerator } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";
import { scpiGenerator } from "./scpi-generator.ts";

/** Rohde & Schwarz SMB, SMA and SMF. */
export const rsGenerator: Dialect<SignalGenerator> = {
  name: "rs",
  recognises: ({ maker, model }) => /^rohde/i.test(maker) && /^SM[ABF]/i.test(model),
  open: async (link) => {
    const scpi = await Scpi.open(link);
    return scpiGenerator(scpi, {
      modulationOff: "SOUR:MOD:ALL:STAT OFF",
      // It has no condition register for its level and its lock, and reports them as errors.
      checkHealth: async () => {
        const errors = await scpi.takeErrors();
        if (errors.length > 0)
          throw link.fault(`reports: ${errors.join("; ")}. Check its level, its output cable and its reference.`);
      },
    });
  },
};
