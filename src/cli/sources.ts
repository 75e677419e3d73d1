import { AnechoicError, quote } from "../../common/errors.ts";
import { readMeasurement } from "../formats/measurement-file.ts";
import type { Subject } from "../report/measurement-report.ts";
import { withStore } from "../store/store.ts";

/** Digits alone are a run's number. A file of such a name is reached as `./7`. */
export function runNumber(source: string): number | undefined {
  return /^\d{1,15}$/.test(source) ? Number(source) : undefined;
}

export function requireRunNumber(text: string): number {
  const id = runNumber(text);
  if (id === undefined)
    throw new AnechoicError("bad-argument", `${quote(text)} is not a run's number. See: anechoic runs`);
  return id;
}

/** Reading a file touches no database. */
export async function loadSource(source: string, dbPath: string): Promise<Subject> {
  const id = runNumber(source);
  if (id === undefined) return { name: source, measurement: readMeasurement(source), warnings: [] };
  return withStore(dbPath, { create: false }, (store) => {
    const run = store.runs.get(id);
    const partial =
      run.status === "complete"
        ? []
        : [`Run ${id} is ${run.status}: it holds ${run.points} of ${run.plannedPoints} points.`];
    return { name: `Run ${id}`, measurement: store.readings.of(run), run, warnings: [...partial, ...run.warnings] };
  });
}

export function emulatedLines(...subjects: (Subject | undefined)[]): string[] {
  return subjects.some((subject) => subject?.measurement.emulated) ? ["These readings are emulated."] : [];
}
