import type { Dialect } from "../dialect.ts";
import type { NetworkAnalyzer } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";
import { ScpiNetworkAnalyzer } from "./scpi-network-analyzer.ts";

/** Keysight FieldFox, in its network analyzer mode. */
export const keysightFieldFox: Dialect<NetworkAnalyzer> = {
  name: "keysight-fieldfox",
  recognises: ({ maker, model }) => /keysight|agilent/i.test(maker) && /^N99\d\d/i.test(model),
  open: async (link) => {
    const scpi = await Scpi.open(link);
    // A change of mode is reported to drop the calibration, so that is left to the operator.
    if ((await scpi.word("INST?")) !== "NA")
      throw link.fault("is not in its NA mode. Select that at its panel, and check its calibration.");
    return new FieldFox(scpi);
  },
};

class FieldFox extends ScpiNetworkAnalyzer {
  protected override readonly sense = "SENS";

  protected async hold(): Promise<void> {
    await this.change("INIT:CONT", 0);
    // No source confirms the byte order of its binary data.
    await this.change("FORM", "ASC,0");
  }

  /** It has only linear sweeps. */
  protected override async selectSweepType(): Promise<void> {}

  protected override switchSourceOn(): Promise<void> {
    return this.scpi.commandIfKnown("OUTP ON");
  }

  protected defineTraces(parameters: readonly string[]): Promise<string[]> {
    return this.defineNumberedTraces(parameters, "CALC");
  }

  protected override prepareAverages(): Promise<number> {
    return this.scpi.number("SENS:AVER:COUN?");
  }

  protected async sweepOnce(extraWaitMs: number, signal?: AbortSignal): Promise<void> {
    for (let i = 0; i < this.averages; i++) await this.scpi.complete("INIT:IMM", extraWaitMs / this.averages, signal);
  }

  protected fetchFrequencies(points: number): Promise<number[]> {
    return this.scpi.list("SENS:FREQ:DATA?", points);
  }

  protected fetchTrace(values: number): Promise<number[]> {
    return this.scpi.list("CALC:DATA:SDATA?", values);
  }

  /** `SENS:CORR?` would count the factory's calibration, which ends at the connectors. */
  protected async calibration(): Promise<{ corrected: boolean }> {
    return { corrected: await this.scpi.isOn("SENS:CORR:USER") };
  }
}
