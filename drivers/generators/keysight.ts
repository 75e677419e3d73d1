import type { Dialect } from "../dialect.ts";
import type { SignalGenerator } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";
import { UNLEVELLED, UNLOCKED } from "./faults.ts";
import { scpiGenerator } from "./scpi-generator.ts";

/** Keysight (Agilent) PSG, MXG and EXG. */
export const keysightGenerator: Dialect<SignalGenerator> = {
  name: "keysight",
  recognises: ({ maker, model }) => /keysight|agilent/i.test(maker) && /^(?:E82[456]7|N51[678]\d)/i.test(model),
  open: async (link) => {
    const scpi = await Scpi.open(link);
    return scpiGenerator(scpi, {
      modulationOff: "OUTP:MOD OFF",
      checkHealth: async () => {
        const condition = await scpi.number("STAT:QUES:COND?");
        if (condition & 8) throw link.fault(UNLEVELLED);
        if (condition & 32) throw link.fault(UNLOCKED);
      },
    });
  },
};
