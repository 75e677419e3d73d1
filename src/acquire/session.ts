import { AnechoicError, codeOf, messageOf } from "../../common/errors.ts";
import {
  type Connected,
  EMULATED_SERIAL,
  type InstrumentKinds,
  ROLE_NAMES,
  type Role,
  type Settings,
} from "../../drivers/instruments.ts";
import { connect } from "../../drivers/registry.ts";
import type { Bench } from "../formats/bench-file.ts";
import type { InstrumentRecord } from "../store/run.ts";

const TABLE_NAMES: Readonly<Record<Role, string>> = {
  generator: "generator",
  spectrumAnalyzer: "spectrum_analyzer",
  networkAnalyzer: "network_analyzer",
  turntable: "turntable",
};

/** The bench's entry for an instrument that the work cannot do without. */
export function needed<R extends Role>(bench: Bench, role: R): NonNullable<Bench[R]> {
  const entry = bench[role];
  if (entry) return entry;
  const message = `The bench has no ${ROLE_NAMES[role].toLowerCase()}. Give [${TABLE_NAMES[role]}] a resource in the bench file.`;
  throw new AnechoicError("bad-argument", message);
}

/** The instruments that one piece of work has open. */
export class Session {
  readonly bench: Bench;
  private readonly connections = new Map<Role, Promise<Connected<InstrumentKinds[Role]>>>();
  private readonly records = new Map<Role, InstrumentRecord>();
  private readonly tidyUps: (() => Promise<void>)[] = [];

  constructor(bench: Bench) {
    this.bench = bench;
  }

  /** Connects on first use. */
  open<R extends Role>(role: R): Promise<Connected<InstrumentKinds[R]>> {
    const connection =
      this.connections.get(role) ??
      connect(role, needed(this.bench, role)).then((instrument) => {
        this.records.set(role, { role, driver: instrument.driver, identity: instrument.identity, settings: {} });
        return instrument;
      });
    this.connections.set(role, connection);
    return connection as Promise<Connected<InstrumentKinds[R]>>;
  }

  /** Connects to all at once, and names every one that fails. */
  async openAll(roles: readonly Role[]): Promise<void> {
    const results = await Promise.allSettled(roles.map((role) => this.open(role)));
    const errors = results.flatMap((result) => (result.status === "rejected" ? [result.reason as unknown] : []));
    if (errors.length === 1) throw errors[0];
    if (errors.length > 1) throw new AnechoicError("connection", errors.map(messageOf).join("\n"));
  }

  noteSettings(role: Role, settings: Settings): void {
    const record = this.records.get(role);
    if (record) this.records.set(role, { ...record, settings });
  }

  instruments(): InstrumentRecord[] {
    return [...this.records.values()].sort((a, b) => a.role.localeCompare(b.role));
  }

  get emulated(): boolean {
    return this.instruments().some(({ identity }) => identity.serial.toUpperCase().includes(EMULATED_SERIAL));
  }

  /** Registers a step that runs when the work ends, however it ends. The last goes first. */
  onEnd(tidyUp: () => Promise<void>): void {
    this.tidyUps.unshift(tidyUp);
  }

  async tidyUp(): Promise<void> {
    const errors: unknown[] = [];
    for (const step of this.tidyUps.splice(0)) await step().catch((error) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  }

  /** Stops the table and turns RF off, each whatever becomes of the others. Says what is and is not certain. */
  async makeSafe(): Promise<string> {
    const attempt = async (role: Role, step: () => Promise<void>): Promise<boolean | undefined> =>
      this.bench[role] &&
      step().then(
        () => true,
        () => false,
      );
    const usedAnalyzer = this.records.has("networkAnalyzer");
    const switchOff = async (role: "generator" | "networkAnalyzer"): Promise<void> =>
      (await this.open(role)).device.setOutput(false);
    const [stopped, generatorOff] = await Promise.all([
      attempt("turntable", async () => (await this.open("turntable")).device.stop()),
      attempt("generator", () => switchOff("generator")),
    ]);
    // The network analyzer is put back first, since that would turn its output on again.
    await this.tidyUp().catch(() => undefined);
    const analyzerOff = usedAnalyzer ? await attempt("networkAnalyzer", () => switchOff("networkAnalyzer")) : undefined;
    const sources = [generatorOff, analyzerOff].filter((off) => off !== undefined);
    return [
      stopped === true && "The table is stopped.",
      stopped === false && "THE TABLE MAY STILL BE MOVING: stop it at its controller.",
      sources.length > 0 && !sources.includes(false) && "RF is off.",
      generatorOff === false && "RF MAY STILL BE ON: switch it off at the generator.",
      analyzerOff === false && "RF MAY STILL BE ON: switch it off at the network analyzer.",
    ]
      .filter(Boolean)
      .join(" ");
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.connections.values()].map(async (connection) => (await connection).close()));
  }
}

/** Runs `work` on the bench. Any failure stops the table and turns RF off, and its message then says so. */
export async function withSession<Result>(
  bench: Bench,
  roles: readonly Role[],
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  for (const role of roles) needed(bench, role);
  const session = new Session(bench);
  try {
    await session.openAll(roles);
    const result = await work(session);
    await session.tidyUp();
    return result;
  } catch (error) {
    const state = await session.makeSafe();
    if (error instanceof Error && state) error.message += `\n${state}`;
    throw error;
  } finally {
    await session.close();
  }
}

export function isInterruption(error: unknown): boolean {
  return codeOf(error) === "interrupted";
}
