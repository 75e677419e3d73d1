import type { Command } from "commander";
import { AnechoicError } from "../../../common/errors.ts";
import { leakageOnDesign } from "../../antenna/heat.ts";
import { readDesign } from "../../formats/design-file.ts";
import { analysisFacts, figure } from "../../report/words.ts";
import { analyze } from "../../rf/analysis.ts";
import type { Leakage } from "../../rf/leakage.ts";
import { asNetwork } from "../../rf/measurement.ts";
import { covers } from "../../rf/network.ts";
import { formatFrequencies, formatFrequency } from "../../rf/units.ts";
import { analysisJson, leakageJson } from "../json.ts";
import { designOption, frequency, type JudgeOptions, judgingOf, length, withJudging } from "../options.ts";
import { action, columns, type GlobalOptions, NOT_PASSED, type Outcome } from "../output.ts";
import { emulatedLines, loadSource } from "../sources.ts";

interface LeakageOptions {
  readonly length: number;
  readonly reference?: string;
  readonly referenceLength?: number;
  readonly aperture?: number;
  readonly freq?: number;
  readonly design?: string;
}

export function addFigureCommands(program: Command): void {
  withJudging(
    program.command("analyze <source>").description("give the figures of a pattern or of S-parameters"),
  ).action(action(figures));
  program
    .command("leakage <source>")
    .description("derive a guide's leakage from its S-parameters")
    .requiredOption("--length <l>", "the guide's length from port to port", length)
    .option("--reference <source>", "a bare line of the same kind; without it, heat is estimated from the design")
    .option("--reference-length <l>", "the bare line's length from port to port", length)
    .option("--aperture <l>", "spread the leakage over this slotted length only", length)
    .option("--freq <f>", "one frequency (default: all)", frequency)
    .addOption(designOption())
    .action(action(leakage));
}

async function figures(options: JudgeOptions & GlobalOptions, source: string): Promise<Outcome> {
  const subject = await loadSource(source, options.db);
  const analysis = analyze(subject.measurement, judgingOf(options));
  return {
    json: { ...analysisJson(analysis), emulated: subject.measurement.emulated },
    lines: [...columns(analysisFacts(analysis)), ...emulatedLines(subject)],
    warnings: [...subject.warnings, ...analysis.warnings],
    status: analysis.mask && !analysis.mask.pass ? NOT_PASSED : undefined,
  };
}

async function leakage(options: LeakageOptions & GlobalOptions, source: string): Promise<Outcome> {
  if ((options.reference === undefined) !== (options.referenceLength === undefined)) {
    throw new AnechoicError("bad-argument", "--reference and --reference-length go together: give both, or neither.");
  }
  const design = readDesign(options.design);
  const subject = await loadSource(source, options.db);
  const bare = options.reference === undefined ? undefined : await loadSource(options.reference, options.db);
  const guide = { network: asNetwork(subject.measurement, subject.name), lengthM: options.length };
  const line = bare && { network: asNetwork(bare.measurement, bare.name), lengthM: options.referenceLength ?? 0 };
  const shared = guide.network.frequenciesHz.filter((frequencyHz) => !line || covers(line.network, frequencyHz));
  if (shared.length === 0)
    throw new AnechoicError("out-of-range", "The guide and the reference line have no frequency in common.");

  const points = (options.freq === undefined ? shared : [options.freq]).map((frequencyHz) =>
    leakageOnDesign(guide, frequencyHz, { design, line, apertureM: options.aperture }),
  );
  const heatSource = bare
    ? `measured on ${bare.name}`
    : `an estimate for ${options.design ?? "the reference antenna's guide"}`;
  const rows = points.map(({ frequencyHz, totalNpPerM, dissipationNpPerM, leakageNpPerM }) => [
    formatFrequency(frequencyHz),
    ...[totalNpPerM, dissipationNpPerM, leakageNpPerM].map((value) => figure(value, 3)),
  ]);
  return {
    json: {
      ...(options.freq === undefined ? { points: points.map(leakageJson) } : leakageJson(points[0])),
      dissipation_source: bare ? "reference" : "estimate",
      emulated: emulatedLines(subject, bare).length > 0,
    },
    lines: [
      ...columns([["Frequency", "Total (Np/m)", "Heat (Np/m)", "Leakage (Np/m)"], ...rows]),
      `Heat is ${heatSource}.`,
      ...emulatedLines(subject, bare),
    ],
    warnings: [...subject.warnings, ...(bare?.warnings ?? []), ...gathered(points)],
  };
}

/** Each warning once, with the frequencies that it applies to. */
function gathered(points: readonly Leakage[]): string[] {
  return [...new Set(points.flatMap(({ warnings }) => warnings))].map((warning) => {
    const where = points.filter(({ warnings }) => warnings.includes(warning)).map(({ frequencyHz }) => frequencyHz);
    return `At ${formatFrequencies(where)}: ${warning}`;
  });
}
