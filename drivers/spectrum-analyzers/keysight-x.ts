import { largest } from "../../common/numbers.ts";
import type { Dialect } from "../dialect.ts";
import type { SpectrumAnalyzer } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";

const POINTS = 201;
/** Bits of STAT:QUES:INT: input overload and over range. */
const OVERLOADED = 16 | 32;

/** Keysight (Agilent) X-series: N9000, N9010, N9020, N9030, N9040. */
export const keysightXSeries: Dialect<SpectrumAnalyzer> = {
  name: "keysight-x",
  recognises: ({ maker, model }) => /keysight|agilent/i.test(maker) && /^N90[0-4]\d/i.test(model),
  open: async (link) => {
    const scpi = await Scpi.open(link);
    let sweepTimeS = 0;
    return {
      frequencyRangeHz: () => scpi.range("FREQ:CENT"),
      prepare: async ({ spanHz, bandwidthHz, referenceLevelDbm }) => {
        // CONF:SAN also ends any averaging or max-hold, which would carry one angle's level into the next.
        const commands = [
          "INST:SEL SA",
          "CONF:SAN",
          "INIT:CONT OFF",
          "UNIT:POW DBM",
          "DET:TRAC POS",
          "FORM REAL,64",
          "FORM:BORD NORM",
        ];
        for (const command of commands) await scpi.command(command);
        await scpi.setAndVerify("SWE:POIN", POINTS, { tolerance: 0 });
        const settings = {
          span_hz: await scpi.setAndVerify("FREQ:SPAN", spanHz, { tolerance: 0.01 * spanHz }),
          bandwidth_hz: await scpi.setAndVerify("BAND:RES", bandwidthHz, { tolerance: 0.1 * bandwidthHz }),
          reference_level_dbm: await scpi.setAndVerify("DISP:WIND:TRAC:Y:RLEV", referenceLevelDbm, { tolerance: 0.1 }),
          attenuation_db: await scpi.number("POW:ATT?"),
        };
        sweepTimeS = await scpi.number("SWE:TIME?");
        return settings;
      },
      tune: async (frequencyHz) => void (await scpi.setAndVerify("FREQ:CENT", frequencyHz, { tolerance: 1 })),
      readPeak: async () => {
        // The event register latches until it is read, so reading it first confines it to this sweep.
        await scpi.number("STAT:QUES:INT?");
        const pairs = await scpi.doubles("READ:SAN1?", 2 * POINTS, 2000 * sweepTimeS);
        if (((await scpi.number("STAT:QUES:INT?")) | (await scpi.number("STAT:QUES:INT:COND?"))) & OVERLOADED) {
          throw link.fault(
            "is overloaded. In the bench file, raise its reference_level or lower the generator's level.",
          );
        }
        return largest(pairs.filter((_, i) => i % 2 === 1));
      },
      release: () => scpi.command("INIT:CONT ON"),
    };
  },
};
