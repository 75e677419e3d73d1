import type { Dialect } from "../dialect.ts";
import type { SignalGenerator } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";

/** Bits of STAT:QUES:COND?. */
const UNLEVELLED = 8;
const UNLOCKED = 32;

/** Keysight (Agilent) PSG, MXG and EXG. */
export const keysightGenerator: Dialect<SignalGenerator> = {
  name: "keysight",
  recognises: ({ maker, model }) => /keysight|agilent/i.test(maker) && /^(?:E82[456]7|N51[678]\d)/i.test(model),
  open: async (link) => {
    const scpi = await Scpi.open(link);
    return {
      frequencyRangeHz: () => scpi.range("FREQ:CW"),
      prepare: async () => {
        await scpi.command("FREQ:MODE CW");
        // A unit with no modulation option has no such switch, and nothing to switch off.
        await link.send("OUTP:MOD OFF");
        await scpi.takeErrors();
      },
      tune: async (frequencyHz) => void (await scpi.setAndVerify("FREQ:CW", frequencyHz, { tolerance: 1 })),
      setLevel: async (levelDbm) => {
        // In any other unit, or with an offset, the number would mean another level than the bench allows.
        await scpi.command("UNIT:POW DBM");
        await scpi.setAndVerify("POW:OFFS", 0, { tolerance: 0.001 });
        await scpi.setAndVerify("POW", levelDbm, { tolerance: 0.05 });
      },
      setOutput: async (on) => {
        // Switching off must not fail for an error that some earlier command left in the queue.
        if (!on) await link.send("*CLS");
        await scpi.setSwitch("OUTP", on);
      },
      confirmOutput: async () => {
        if (!(await scpi.isOn("OUTP")))
          throw link.fault("had its RF switched off, at its panel or by another program.");
        const condition = await scpi.number("STAT:QUES:COND?");
        if (condition & UNLEVELLED)
          throw link.fault("is unlevelled. Lower its level, and check the cable at its output.");
        if (condition & UNLOCKED) throw link.fault("is unlocked. Check its frequency reference.");
      },
    };
  },
};
