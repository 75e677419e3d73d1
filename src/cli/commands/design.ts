import type { Command } from "commander";
import { predictBoard } from "../../antenna/predict.ts";
import { readDesign } from "../../formats/design-file.ts";
import { writeMeasurement } from "../../formats/export.ts";
import { refuseToReplace } from "../../formats/files.ts";
import { readSlots, writeSlots } from "../../formats/slot-csv.ts";
import { predictionWords } from "../../report/words.ts";
import { synthesizeSlots } from "../../synthesis/synthesize.ts";
import { predictionJson } from "../json.ts";
import { designOption, seedOption, slotUnitOption } from "../options.ts";
import { action, type GlobalOptions, NOT_PASSED, type Outcome } from "../output.ts";
import { withProgress } from "../progress.ts";

type Options = GlobalOptions & { readonly design?: string; readonly out: string };

export function addDesignCommands(program: Command): void {
  program
    .command("predict <slots>")
    .description("solve a slot table")
    .addOption(slotUnitOption())
    .addOption(designOption())
    .requiredOption("--out <prefix>", "write PREFIX.s2p and PREFIX.pattern.csv")
    .action(action(predict));
  program
    .command("synthesize")
    .description("design a slot table for the mask")
    .addOption(designOption())
    .addOption(seedOption("the genetic algorithm's seed"))
    .requiredOption("--out <slots>", "the slot table to write")
    .action(action(synthesize));
}

async function predict(options: Options & { slotUnit?: string }, path: string): Promise<Outcome> {
  const design = readDesign(options.design);
  const { pattern, network, figures } = predictBoard(design, readSlots(path, design, { unit: options.slotUnit }));
  const [sparamsPath, patternPath] = [`${options.out}.s2p`, `${options.out}.pattern.csv`];
  for (const out of [sparamsPath, patternPath]) refuseToReplace(out, [path, options.design, options.db]);
  await writeMeasurement(sparamsPath, network);
  await writeMeasurement(patternPath, pattern);
  return {
    json: { predicted: predictionJson(figures), sparams: sparamsPath, pattern: patternPath },
    lines: [`Predicted ${predictionWords(figures)}.`, `Wrote ${sparamsPath} and ${patternPath}.`],
  };
}

async function synthesize({ out, seed, ...options }: Options & { seed: number }): Promise<Outcome> {
  const design = readDesign(options.design);
  refuseToReplace(out, [options.design, options.db]);
  const { slots, predicted } = await withProgress("Designing", (onProgress) =>
    synthesizeSlots(design, { seed, onProgress }),
  );
  writeSlots(out, slots);
  return {
    json: { predicted: predictionJson(predicted), out, seed },
    lines: [`Predicted ${predictionWords(predicted)}.`, `Wrote ${slots.length} slots to ${out}.`],
    warnings: predicted.pass
      ? []
      : ["This table does not meet the mask. Try another seed, more slots, or a looser mask."],
    status: predicted.pass ? undefined : NOT_PASSED,
  };
}
