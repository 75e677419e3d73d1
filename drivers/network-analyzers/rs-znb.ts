import type { Dialect } from "../dialect.ts";
import type { NetworkAnalyzer } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";
import { ScpiNetworkAnalyzer } from "./scpi-network-analyzer.ts";

/** Rohde & Schwarz ZNA and ZNB, and the ZVA and ZNL that share their commands. */
export const rsZnb: Dialect<NetworkAnalyzer> = {
  name: "rs-znb",
  recognises: ({ maker, model }) => /^rohde/i.test(maker) && /^Z(?:N[ABL]|VA)/i.test(model),
  open: async (link) => new Znb(await Scpi.open(link)),
};

class Znb extends ScpiNetworkAnalyzer {
  protected async hold(): Promise<void> {
    await this.change("INIT1:CONT", "OFF");
    await this.change("TRIG1:SOUR", "IMM");
    // A bare REAL would be 32 bits, and its preset byte order is the swapped one.
    await this.change("FORM", "REAL,64");
    await this.change("FORM:BORD", "NORM");
  }

  protected defineTraces(parameters: readonly string[]): Promise<string[]> {
    return this.defineNamedTraces(parameters, {
      catalogue: "CALC1:PAR:CAT?",
      define: (name, parameter) => `CALC1:PAR:SDEF '${name}','${parameter}'`,
    });
  }

  protected override async prepareAverages(): Promise<number> {
    const averages = await super.prepareAverages();
    await this.change("SENS1:SWE:COUN", averages);
    return averages;
  }

  protected override secondsPerSweep(): Promise<number> {
    return this.scpi.number("SENS1:SWE:TIME?");
  }

  protected sweepOnce(extraWaitMs: number, signal?: AbortSignal): Promise<void> {
    return this.scpi.complete("INIT1:IMM", extraWaitMs, signal);
  }

  protected fetchFrequencies(points: number): Promise<number[]> {
    return this.scpi.doubles("CALC1:DATA:STIM?", points);
  }

  protected fetchTrace(values: number): Promise<number[]> {
    return this.scpi.doubles("CALC1:DATA? SDATA", values);
  }

  protected async calibration(): Promise<{ corrected: boolean; correction: string }> {
    // The switch stays on when the sweep leaves the calibrated range. Only the label then says "Cal Off".
    const correction = await this.scpi.text("SENS1:CORR:SST?");
    return { corrected: (await this.scpi.isOn("SENS1:CORR:STAT")) && !/off|^$/i.test(correction), correction };
  }
}
