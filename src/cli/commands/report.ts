import { existsSync } from "node:fs";
import type { Command } from "commander";
import { AnechoicError, quote } from "../../../common/errors.ts";
import { refuseToReplace, writeWhole } from "../../formats/files.ts";
import { loopStatus } from "../../loop/status.ts";
import { type Report, reportHtml } from "../../report/html.ts";
import { loopReport } from "../../report/loop-report.ts";
import { measurementReport } from "../../report/measurement-report.ts";
import { withStore } from "../../store/store.ts";
import { type JudgeOptions, judgingOf, withJudging } from "../options.ts";
import { action, type GlobalOptions, type Outcome } from "../output.ts";
import { loadSource, runNumber, type SourceOptions, withSourceOptions } from "../sources.ts";

type Options = GlobalOptions & SourceOptions & JudgeOptions & { readonly out: string };

export function addReportCommand(program: Command): void {
  withJudging(
    withSourceOptions(program.command("report <source-or-loop>"))
      .description("write one HTML file for a loop, a run or a data file")
      .requiredOption("--out <file.html>", "the file to write"),
  ).action(action(report));
}

async function report(options: Options, subject: string): Promise<Outcome> {
  const { out, db } = options;
  if (!/\.html?$/i.test(out))
    throw new AnechoicError("bad-argument", `A report is written as .html, and ${quote(out)} ends otherwise.`);
  refuseToReplace(out, [db, subject, options.mask]);
  const content = await reportOf(subject, options);
  writeWhole(out, reportHtml(content));
  return { json: { out, emulated: content.emulated }, lines: [`Wrote ${out}.`], warnings: content.warnings };
}

/** A loop's name goes before a file's. Such a file is reached as `./name`. */
async function reportOf(subject: string, options: Options): Promise<Report> {
  const status =
    runNumber(subject) === undefined && existsSync(options.db)
      ? await withStore(options.db, { create: false }, (store) =>
          store.loops.names().includes(subject) ? loopStatus(store, subject) : undefined,
        )
      : undefined;
  if (status) {
    if ((options.mask ?? options.freq) !== undefined) {
      throw new AnechoicError(
        "bad-argument",
        "A loop is judged by its own design, so it takes neither --mask nor --freq.",
      );
    }
    return loopReport(status);
  }
  if (runNumber(subject) === undefined && !existsSync(subject)) {
    throw new AnechoicError(
      "not-found",
      `${quote(subject)} is neither a file, a run's number, nor a loop in ${options.db}.`,
    );
  }
  const judging = judgingOf(options);
  return measurementReport(await loadSource(subject, { ...options, freq: judging.frequencyHz }), judging);
}
