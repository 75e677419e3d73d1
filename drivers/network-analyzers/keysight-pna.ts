import { AnechoicError } from "../../common/errors.ts";
import { pause } from "../../common/waiting.ts";
import type { Dialect } from "../dialect.ts";
import type { NetworkAnalyzer, PreparedSweep, SParameter, Span, Sweep } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";

const TRACE_PREFIX = "anechoic_";

/** Keysight (Agilent) PNA. It works in channel 1 and never resets, because a reset loses the calibration. */
export const keysightPna: Dialect<NetworkAnalyzer> = {
  name: "keysight-pna",
  recognises: ({ maker, model }) => /keysight|agilent/i.test(maker) && /^(?:N52[2-4]\d|E836\d)/i.test(model),
  open: async (link) => new Pna(await Scpi.open(link)),
};

class Pna implements NetworkAnalyzer {
  private readonly scpi: Scpi;
  /** Commands that put back what was changed; the last goes first. */
  private undo: string[] = [];
  private traces: string[] = [];
  private points = 0;
  /** Sweeps that the analyzer averages into one reading. */
  private averages = 1;
  private sweepTimeS = 0;

  constructor(scpi: Scpi) {
    this.scpi = scpi;
  }

  frequencyRangeHz(): Promise<Span | undefined> {
    return this.scpi.range("SENS1:FREQ:STAR", "SENS1:FREQ:STOP");
  }

  async presentSweep(): Promise<Sweep> {
    return {
      startHz: await this.scpi.number("SENS1:FREQ:STAR?"),
      stopHz: await this.scpi.number("SENS1:FREQ:STOP?"),
      points: await this.scpi.number("SENS1:SWE:POIN?"),
    };
  }

  async prepare(parameters: readonly SParameter[], sweep?: Sweep): Promise<PreparedSweep> {
    const { scpi } = this;
    await this.change("SENS1:SWE:MODE", "HOLD");
    await this.change("TRIG:SOUR", "IMM");
    await this.change("FORM", "REAL,64");
    await this.change("FORM:BORD", "NORM");
    if (sweep) await this.setSweep(sweep);
    else if (!/^(?:LIN|LOG|SEGM)/.test(await scpi.word("SENS1:SWE:TYPE?"))) {
      throw scpi.link.fault("is not set to sweep frequency. Give a start, a stop and a number of points.");
    }
    await this.defineTraces(parameters);
    await this.change("OUTP", "ON");

    this.averages = (await scpi.isOn("SENS1:AVER")) ? await scpi.number("SENS1:AVER:COUN?") : 1;
    if (this.averages > 1) await this.change("SENS1:SWE:GRO:COUN", String(this.averages));
    this.points = await scpi.number("SENS1:SWE:POIN?");
    this.sweepTimeS = await scpi.number("SENS1:SWE:TIME?");
    const corrected = await scpi.isOn("SENS1:CORR:STAT");
    const settings = {
      corrected,
      correction: await scpi.word("CALC1:CORR:IND?"),
      bandwidth_hz: await scpi.number("SENS1:BWID?"),
      level_dbm: await scpi.number("SOUR:POW?"),
      averages: this.averages,
    };
    return { frequenciesHz: await scpi.doubles("CALC1:X?", this.points), corrected, settings };
  }

  async read(signal?: AbortSignal): Promise<{ re: number; im: number }[][]> {
    const { scpi } = this;
    // An average that was not cleared would still hold the sweeps of the angle before.
    if (this.averages > 1) await scpi.command("SENS1:AVER:CLE");
    await scpi.command(`SENS1:SWE:MODE ${this.averages > 1 ? "GRO" : "SING"}`);
    // A two-port correction sweeps in both directions.
    const allowedMs = scpi.link.timeoutMs + 4000 * this.sweepTimeS * this.averages;
    const startedMs = performance.now();
    while ((await scpi.word("SENS1:SWE:MODE?")) !== "HOLD") {
      const waitedMs = performance.now() - startedMs;
      if (waitedMs > allowedMs) {
        const message = `${scpi.link.label} did not end its sweep in ${Math.round(allowedMs / 1000)} s. Check its trigger settings.`;
        throw new AnechoicError("timeout", message);
      }
      await pause(Math.min(100, 1 + waitedMs / 10), signal);
    }
    const traces = [];
    for (const name of this.traces) {
      await scpi.command(`CALC1:PAR:SEL '${name}'`);
      const values = await scpi.doubles("CALC1:DATA? SDATA", 2 * this.points);
      traces.push(Array.from({ length: this.points }, (_, i) => ({ re: values[2 * i], im: values[2 * i + 1] })));
    }
    return traces;
  }

  async release(): Promise<void> {
    const commands = this.undo.reverse();
    [this.undo, this.traces] = [[], []];
    if (commands.length === 0) return;
    await this.scpi.link.send("*CLS");
    for (const command of commands) await this.scpi.link.send(command);
    await this.scpi.checkErrors("its earlier settings");
  }

  async setOutput(on: boolean): Promise<void> {
    await this.scpi.link.send("*CLS");
    await this.scpi.setSwitch("OUTP", on);
  }

  private async change(header: string, value: string): Promise<void> {
    this.undo.push(`${header} ${await this.scpi.word(`${header}?`)}`);
    await this.scpi.command(`${header} ${value}`);
  }

  private async setSweep(sweep: Sweep): Promise<void> {
    const commandsFor = ({ startHz, stopHz, points }: Sweep): string[] => [
      `SENS1:FREQ:STAR ${startHz}`,
      `SENS1:FREQ:STOP ${stopHz}`,
      `SENS1:SWE:POIN ${points}`,
    ];
    await this.change("SENS1:SWE:TYPE", "LIN");
    this.undo.push(...commandsFor(await this.presentSweep()));
    for (const command of commandsFor(sweep)) await this.scpi.command(command);
    // Setting one end can push the other, so both are read back afterwards.
    await this.scpi.verify("SENS1:FREQ:STAR", sweep.startHz, { tolerance: 1 });
    await this.scpi.verify("SENS1:FREQ:STOP", sweep.stopHz, { tolerance: 1 });
    await this.scpi.verify("SENS1:SWE:POIN", sweep.points, { tolerance: 0 });
  }

  private async defineTraces(parameters: readonly SParameter[]): Promise<void> {
    const { scpi } = this;
    const listed = (await scpi.text("CALC1:PAR:CAT:EXT?")).split(",");
    // A process that was killed leaves its traces behind.
    const leftOver = listed.filter((name, i) => i % 2 === 0 && new RegExp(`^${TRACE_PREFIX}S\\d\\d$`).test(name));
    for (const name of leftOver) await scpi.command(`CALC1:PAR:DEL '${name}'`);
    const selected = await scpi.text("CALC1:PAR:SEL?");
    if (listed.includes(selected) && !leftOver.includes(selected)) {
      this.undo.push(`CALC1:PAR:SEL '${selected.replaceAll("'", "''")}'`);
    }
    for (const { out, driven } of parameters) {
      const name = `${TRACE_PREFIX}S${out}${driven}`;
      await scpi.command(`CALC1:PAR:EXT '${name}',S${out}${driven}`);
      this.undo.push(`CALC1:PAR:DEL '${name}'`);
      this.traces.push(name);
    }
    await scpi.command(`CALC1:PAR:SEL '${this.traces[0]}'`);
  }
}
