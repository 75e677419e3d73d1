import { type Command, Option } from "commander";
import { AnechoicError, quote } from "../../common/errors.ts";
import { refuseToReplace } from "../formats/files.ts";
import { readMeasurement } from "../formats/measurement-file.ts";
import { LEVEL_UNITS, REPEAT_RULES, type ReadOptions } from "../formats/read-options.ts";
import type { Subject } from "../report/measurement-report.ts";
import { isPicture } from "../report/picture.ts";
import { GAIN_KINDS } from "../rf/pattern.ts";
import { FREQUENCY_UNITS } from "../rf/units.ts";
import { withStore } from "../store/store.ts";
import { angle, wholeNumber } from "./options.ts";

export interface SourceOptions extends Omit<ReadOptions, "frequencyHz" | "frequencyUnit" | "phiDeg"> {
  readonly freq?: number;
  readonly freqUnit?: ReadOptions["frequencyUnit"];
  readonly phi?: number;
}

export function withSourceOptions(command: Command): Command {
  const choice = (flags: string, description: string, words: readonly string[]): Option =>
    new Option(flags, description).choices(words);
  const options = [
    new Option("--phi <deg>", "the plane of a sphere (default: through the peak)").argParser(angle),
    new Option("--component <name>", "total (the default), theta, phi, left, right, co or cross"),
    choice("--plane <which>", "the cut of an MSI file", ["horizontal", "vertical"]),
    new Option("--set <n>", "the set of cuts of a GRASP file").argParser(wholeNumber(1, 1e6)),
    new Option("--sheet <name>", "a workbook's sheet, by name or number"),
    new Option("--column <title>", "a table's level column, by title or number"),
    new Option("--header <titles>", "a table's column titles, with commas between").argParser((text) =>
      text.split(",").map((title) => title.trim()),
    ),
    choice("--level-unit <unit>", "of levels that have none", LEVEL_UNITS),
    choice("--angle-unit <unit>", "of angles that have none", ["deg", "rad"]),
    choice("--freq-unit <unit>", "of frequencies that have none", [...FREQUENCY_UNITS.keys()]),
    choice("--gain-kind <kind>", "of gain that does not say", GAIN_KINDS),
    choice("--repeats <rule>", "for angles that come more than once", REPEAT_RULES),
  ];
  for (const option of options) {
    const { parseArg } = option;
    // A unit is as good in capitals: MHz, dBi.
    if (option.argChoices && parseArg) option.argParser((text: string) => parseArg(text.toLowerCase(), ""));
    command.addOption(option.helpGroup("Reading a file:"));
  }
  return command;
}

export function readOptionsOf({ freq, freqUnit, phi, ...rest }: SourceOptions): ReadOptions {
  return { ...rest, frequencyHz: freq, frequencyUnit: freqUnit, phiDeg: phi };
}

export function checkPicturePath(path: string | undefined, inputs: readonly (string | undefined)[]): void {
  if (path === undefined) return;
  if (!isPicture(path))
    throw new AnechoicError("bad-argument", `A plot is written as .svg or .png, and ${quote(path)} ends otherwise.`);
  refuseToReplace(path, inputs);
}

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
export async function loadSource(source: string, options: SourceOptions & { db: string }): Promise<Subject> {
  const id = runNumber(source);
  if (id === undefined) {
    const measurement = await readMeasurement(source, readOptionsOf(options));
    return { name: source, measurement, warnings: measurement.notes ?? [] };
  }
  return withStore(options.db, { create: false }, (store) => {
    const run = store.runs.get(id);
    const partial =
      run.status === "complete"
        ? []
        : [`Run ${id} is ${run.status}: it holds ${run.points} of ${run.plannedPoints} points.`];
    if (
      (options.phi ?? options.component ?? options.column ?? options.plane ?? options.set ?? options.sheet) !==
      undefined
    ) {
      partial.push(
        `Run ${id} is one cut, as it was stored. To choose another of its file, read or import that file again.`,
      );
    }
    return { name: `Run ${id}`, measurement: store.readings.of(run), run, warnings: [...partial, ...run.warnings] };
  });
}

export function emulatedLines(...subjects: (Subject | undefined)[]): string[] {
  return subjects.some((subject) => subject?.measurement.emulated) ? ["These readings are emulated."] : [];
}
