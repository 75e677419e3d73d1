import { existsSync } from "node:fs";
import type { Command } from "commander";
import { refuseToReplace } from "../../formats/files.ts";
import { openMeasurementFile, writeMeasurement } from "../../formats/measurement-file.ts";
import { runFacts } from "../../report/words.ts";
import { importFile } from "../../store/import.ts";
import type { Run, RunLabels } from "../../store/run.ts";
import { withStore } from "../../store/store.ts";
import { runDetailsJson, runJson } from "../json.ts";
import { labelsOf, withLabels } from "../options.ts";
import { action, columns, type GlobalOptions, type Outcome } from "../output.ts";
import { loadSource, requireRunNumber } from "../sources.ts";
import { runOutcome } from "./measure.ts";

export function addRunCommands(program: Command): void {
  program.command("runs").description("list the stored runs").action(action(list));
  program.command("show <run>").description("describe one run").action(action(show));
  withLabels(
    program.command("import <file>").description("store a pattern CSV or a Touchstone 1 file as a run"),
  ).action(action(importRun));
  program
    .command("export <source>")
    .description("write a run or a file as .csv (a pattern) or .s2p (S-parameters)")
    .requiredOption("--out <file>", "the file to write")
    .action(action(exportSource));
  program.command("backup <file>").description("copy the database, even while it is in use").action(action(backup));
}

async function list({ db }: GlobalOptions): Promise<Outcome> {
  const runs = existsSync(db) ? await withStore(db, { create: false }, (store) => store.runs.list()) : [];
  const rows = runs.map((run) => [
    String(run.id),
    run.startedAt.slice(0, 16).replace("T", " "),
    run.kind,
    run.status,
    run.points === run.plannedPoints ? String(run.points) : `${run.points} of ${run.plannedPoints}`,
    [run.importedFrom ?? (run.emulated ? "" : "measured"), run.emulated ? "emulated" : ""].filter(Boolean).join(", "),
    run.antenna ?? "",
  ]);
  const header = ["Run", "Started (UTC)", "Kind", "Status", "Points", "From", "Antenna"];
  return {
    json: runs.map(runJson),
    lines: runs.length > 0 ? columns([header, ...rows]) : [`There are no runs in ${db}.`],
    warnings: killedWarnings(runs.slice(-1)),
  };
}

async function show({ db }: GlobalOptions, text: string): Promise<Outcome> {
  const id = requireRunNumber(text);
  const { run, events } = await withStore(db, { create: false }, (store) => ({
    run: store.runs.get(id),
    events: store.runs.events(id),
  }));
  const rows = [...runFacts(run), ...events.map(({ at, event }) => ["Event", `${at} ${event}`])].flatMap(
    ([name, value]) => value.split("\n").map((line, i) => [i === 0 ? name : "", line]),
  );
  return {
    json: { ...runDetailsJson(run), events },
    lines: columns(rows),
    warnings: [...run.warnings, ...killedWarnings([run])],
  };
}

async function importRun(options: GlobalOptions & RunLabels, path: string): Promise<Outcome> {
  const file = openMeasurementFile(path);
  return runOutcome(
    await withStore(options.db, { create: true }, (store) => importFile(store, file, labelsOf(options))),
  );
}

async function exportSource({ db, out }: GlobalOptions & { out: string }, source: string): Promise<Outcome> {
  const { measurement, run, warnings } = await loadSource(source, db);
  refuseToReplace(out, [db, run ? undefined : source]);
  writeMeasurement(out, measurement);
  return {
    json: { out, emulated: measurement.emulated },
    lines: [`Wrote ${out}${measurement.emulated ? ", marked as emulated" : ""}.`],
    warnings,
  };
}

function killedWarnings(runs: readonly Run[]): string[] {
  return runs
    .filter(({ killed }) => killed)
    .map(
      ({ id }) =>
        `Run ${id}'s process was killed. RF stays on until a command uses that bench: "anechoic resume ${id}", or "anechoic turntable stop".`,
    );
}

async function backup({ db }: GlobalOptions, out: string): Promise<Outcome> {
  await withStore(db, { create: false }, (store) => store.backUp(out));
  return { json: { out }, lines: [`Copied ${db} to ${out}.`] };
}
