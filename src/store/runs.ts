import { hostname } from "node:os";
import { AnechoicError, codeOf, printable } from "../../common/errors.ts";
import type { Pattern } from "../rf/pattern.ts";
import type { Database } from "./database.ts";
import type { NewRun, Run, RunStatus } from "./run.ts";

interface RunRow {
  id: number;
  kind: Run["kind"];
  status: RunStatus;
  started_at: string;
  ended_at: string | null;
  operator: string | null;
  antenna: string | null;
  notes: string | null;
  emulated: number;
  planned_points: number;
  frequencies_hz: string;
  quantity: Pattern["quantity"] | null;
  gain_kind: Pattern["gainKind"] | null;
  distance_m: number | null;
  reference_ohms: string | null;
  setup: string | null;
  warnings: string;
  error: string | null;
  host: string;
  pid: number;
  points: number;
  imported_from: string | null;
}

const SELECT_RUNS = `
  SELECT runs.*, (SELECT name FROM imported_files WHERE run = id) AS imported_from,
    CASE WHEN status = 'complete' THEN planned_points
      ELSE (SELECT count(*) FROM pattern_points WHERE run = id) END AS points
  FROM runs`;

/** Each run's description. `Readings` has its numbers. */
export class Runs {
  private readonly db: Database;
  private readonly path: string;

  constructor(db: Database, path: string) {
    this.db = db;
    this.path = path;
  }

  begin(run: NewRun): number {
    const values = {
      kind: run.kind,
      status: "running",
      started_at: new Date().toISOString(),
      operator: run.operator ?? null,
      antenna: run.antenna ?? null,
      notes: run.notes ?? null,
      emulated: Number(run.emulated),
      planned_points: run.plannedPoints,
      frequencies_hz: JSON.stringify(run.frequenciesHz),
      quantity: run.quantity ?? null,
      gain_kind: run.gainKind ?? null,
      distance_m: run.distanceM ?? null,
      reference_ohms: run.referenceOhms ? JSON.stringify(run.referenceOhms) : null,
      setup: run.setup ? JSON.stringify(run.setup) : null,
      host: hostname(),
      pid: process.pid,
    };
    const columns = Object.keys(values);
    const insert = this.db.prepare(`INSERT INTO runs (${columns}) VALUES (${columns.map((column) => `@${column}`)})`);
    return Number(insert.run(values).lastInsertRowid);
  }

  end(id: number, status: Exclude<RunStatus, "running">, error?: string): void {
    this.db
      .prepare("UPDATE runs SET status = ?, ended_at = ?, error = ? WHERE id = ?")
      .run(status, new Date().toISOString(), error ?? null, id);
  }

  /** Makes an unfinished run this process's. */
  reopen(id: number): void {
    this.db
      .prepare("UPDATE runs SET status = 'running', ended_at = NULL, error = NULL, host = ?, pid = ? WHERE id = ?")
      .run(hostname(), process.pid, id);
  }

  addWarning(id: number, warning: string): void {
    this.db.prepare("UPDATE runs SET warnings = json_insert(warnings, '$[#]', ?) WHERE id = ?").run(warning, id);
  }

  /** Notes a reconnection or a resumption. */
  addEvent(id: number, event: string): void {
    this.db.prepare("INSERT INTO run_events VALUES (?, ?, ?)").run(id, new Date().toISOString(), event);
  }

  events(id: number): { at: string; event: string }[] {
    return this.db
      .prepare<[number], { at: string; event: string }>("SELECT at, event FROM run_events WHERE run = ? ORDER BY rowid")
      .all(id);
  }

  keepFile(id: number, name: string, bytes: Uint8Array): void {
    this.db.prepare("INSERT INTO imported_files (run, name, bytes) VALUES (?, ?, ?)").run(id, name, bytes);
  }

  get(id: number): Run {
    const row = this.db.prepare<[number], RunRow>(`${SELECT_RUNS} WHERE id = ?`).get(id);
    if (!row) throw new AnechoicError("not-found", `${printable(this.path)} has no run ${id}. See: anechoic runs`);
    return toRun(row);
  }

  list(): Run[] {
    return this.db.prepare<[], RunRow>(`${SELECT_RUNS} ORDER BY id`).all().map(toRun);
  }
}

function toRun(row: RunRow): Run {
  const killed = row.status === "running" && hasDied(row);
  return {
    id: row.id,
    kind: row.kind,
    status: killed ? "interrupted" : row.status,
    killed,
    points: row.points,
    plannedPoints: row.planned_points,
    startedAt: row.started_at,
    endedAt: row.ended_at ?? undefined,
    operator: row.operator ?? undefined,
    antenna: row.antenna ?? undefined,
    notes: row.notes ?? undefined,
    emulated: row.emulated === 1,
    frequenciesHz: JSON.parse(row.frequencies_hz),
    quantity: row.quantity ?? undefined,
    gainKind: row.gain_kind ?? undefined,
    distanceM: row.distance_m ?? undefined,
    referenceOhms: row.reference_ohms ? JSON.parse(row.reference_ohms) : undefined,
    setup: row.setup ? JSON.parse(row.setup) : undefined,
    importedFrom: row.imported_from ?? undefined,
    warnings: JSON.parse(row.warnings),
    error: row.error ?? undefined,
  };
}

/** A process that is killed cannot mark its run. A database is written from one host, so another's run is over. */
function hasDied({ host, pid }: RunRow): boolean {
  if (host !== hostname()) return true;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
