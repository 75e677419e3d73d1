import type { Dialect } from "../dialect.ts";
import type { NetworkAnalyzer } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";
import { ScpiNetworkAnalyzer } from "./scpi-network-analyzer.ts";

/** Keysight (Agilent) ENA: E5071C and its kin. The E5080 speaks as a PNA. */
export const keysightEna: Dialect<NetworkAnalyzer> = {
  name: "keysight-ena",
  recognises: ({ maker, model }) => /keysight|agilent/i.test(maker) && /^E50[67]\d/i.test(model),
  open: async (link) => new Ena(await Scpi.open(link)),
};

export class Ena extends ScpiNetworkAnalyzer {
  protected async hold(): Promise<void> {
    await this.change("TRIG:SOUR", "BUS");
    await this.change("INIT1:CONT", "ON");
    // Here a bare REAL is 64 bits.
    await this.change("FORM:DATA", "REAL");
    await this.change("FORM:BORD", "NORM");
  }

  protected async defineTraces(parameters: readonly string[]): Promise<string[]> {
    this.putBack("selection", `CALC1:PAR${await this.scpi.number("SERV:CHAN1:TRAC:ACT?")}:SEL`);
    return this.defineNumberedTraces(parameters, "CALC1");
  }

  protected override async prepareAverages(): Promise<number> {
    const averages = await super.prepareAverages();
    if (averages > 1) await this.change("TRIG:AVER", "ON");
    return averages;
  }

  protected sweepOnce(extraWaitMs: number, signal?: AbortSignal): Promise<void> {
    return this.scpi.complete("TRIG:SING", extraWaitMs, signal);
  }

  protected fetchFrequencies(points: number): Promise<number[]> {
    return this.scpi.doubles("SENS1:FREQ:DATA?", points);
  }

  protected fetchTrace(values: number): Promise<number[]> {
    return this.scpi.doubles("CALC1:DATA:SDAT?", values);
  }

  protected async calibration(): Promise<{ corrected: boolean }> {
    return { corrected: await this.scpi.isOn("SENS1:CORR:STAT") };
  }
}
