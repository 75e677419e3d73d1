import { type Command, Option } from "commander";
import { MAX_FREQUENCIES, measureCut, planCut } from "../../acquire/cut.ts";
import type { ReceiverKind } from "../../acquire/requests.ts";
import { needed } from "../../acquire/session.ts";
import { measureSparams } from "../../acquire/sparams.ts";
import { readBench } from "../../formats/bench-file.ts";
import { formatFrequencies } from "../../rf/units.ts";
import type { Run, RunLabels } from "../../store/run.ts";
import { withStore } from "../../store/store.ts";
import { runJson } from "../json.ts";
import { angle, benchOption, frequencies, frequency, labelsOf, wholeNumber, withLabels } from "../options.ts";
import { action, type GlobalOptions, type Outcome } from "../output.ts";
import { cutProgress, withProgress } from "../progress.ts";
import { interruptible } from "../signals.ts";

type Common = GlobalOptions & RunLabels & { readonly bench: string };

export function addMeasureCommands(program: Command): void {
  withLabels(
    program
      .command("cut")
      .description("measure a pattern cut")
      .requiredOption("--freq <f>", "10GHz, a list such as 9.8GHz,10GHz, or START:STOP:POINTS", frequencies)
      .requiredOption("--from <deg>", "the first angle", angle)
      .requiredOption("--to <deg>", "the last angle", angle)
      .requiredOption("--step <deg>", "the step between angles", angle)
      .addOption(
        new Option("--receiver <kind>", "(default: spectrum, where the bench has it)").choices(["spectrum", "network"]),
      )
      .addOption(benchOption()),
  ).action(action(cut));

  withLabels(
    program
      .command("sparams")
      .description("measure S-parameters; what is left out stays as the analyzer has it")
      .option("--start <f>", "the first frequency", frequency)
      .option("--stop <f>", "the last frequency", frequency)
      .option("--points <n>", "the number of frequencies", wholeNumber(1, MAX_FREQUENCIES))
      .addOption(benchOption()),
  ).action(action(sparams));
}

async function cut(
  options: Common & { freq: number[]; from: number; to: number; step: number; receiver?: ReceiverKind },
): Promise<Outcome> {
  const bench = readBench(options.bench);
  const { freq: frequenciesHz, from: fromDeg, to: toDeg, step: stepDeg, receiver } = options;
  const request = { frequenciesHz, fromDeg, toDeg, stepDeg, receiver, ...labelsOf(options) };
  // A cut that is refused leaves no database behind.
  planCut(bench, request);
  const run = await withStore(options.db, { create: true }, (store) =>
    withProgress("Cut", (update) =>
      interruptible((signal) => measureCut(store, bench, request, { signal, onProgress: cutProgress(update) })),
    ),
  );
  return runOutcome(run);
}

async function sparams(options: Common & { start?: number; stop?: number; points?: number }): Promise<Outcome> {
  const bench = readBench(options.bench);
  needed(bench, "networkAnalyzer");
  const request = { startHz: options.start, stopHz: options.stop, points: options.points, ...labelsOf(options) };
  return runOutcome(
    await withStore(options.db, { create: true }, (store) =>
      interruptible((signal) => measureSparams(store, bench, request, signal)),
    ),
  );
}

export function runOutcome(run: Run): Outcome {
  const what =
    run.kind === "pattern" ? `a pattern of ${run.points} angle${run.points === 1 ? "" : "s"}` : "S-parameters";
  const line = `Run ${run.id}: ${what} at ${formatFrequencies(run.frequenciesHz)}${run.emulated ? " (emulated)" : ""}.`;
  return { json: runJson(run), lines: [line], warnings: run.warnings };
}
