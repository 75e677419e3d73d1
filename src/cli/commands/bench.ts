import { existsSync, readFileSync } from "node:fs";
import type { Command } from "commander";
import { ROLE_NAMES } from "../../../drivers/instruments.ts";
import { checkBench, type InstrumentCheck } from "../../acquire/check.ts";
import { moveTable, stopTable, type TablePosition, whereIsTable } from "../../acquire/turntable.ts";
import { DEFAULT_DESIGN } from "../../antenna/design.ts";
import { readBench, saveTurntableOffset } from "../../formats/bench-file.ts";
import { packagedPath, writeWhole } from "../../formats/files.ts";
import { figure } from "../../report/words.ts";
import { formatFrequency, parseAngle } from "../../rf/units.ts";
import { roleKey } from "../json.ts";
import { benchOption, frequency } from "../options.ts";
import { action, columns, ERROR, note, type Outcome } from "../output.ts";
import { interruptible } from "../signals.ts";

export function addBenchCommands(program: Command): void {
  program.command("init").description("write a commented bench.toml and design.toml").action(action(init));

  program
    .command("check")
    .description("connect to each instrument, and measure the signal over the noise")
    .addOption(benchOption())
    .option("--freq <f>", "the frequency to try (default: 10 GHz)", frequency)
    .action(action(check));

  const turntable = program.command("turntable").description("move the turntable by hand").addOption(benchOption());
  type Options = { bench: string };
  turntable
    .command("where")
    .description("show the antenna's angle")
    .action(action<Options>(async ({ bench }) => positionOutcome("is at", await whereIsTable(readBench(bench)))));
  turntable
    .command("move <deg>")
    .description("turn the antenna to this angle")
    // So that "-45deg" is an angle, and not a flag.
    .allowUnknownOption()
    .action(
      action<Options>(async ({ bench }, deg) =>
        positionOutcome("is at", await interruptible((signal) => moveTable(readBench(bench), parseAngle(deg), signal))),
      ),
    );
  turntable
    .command("stop")
    .description("stop the table")
    .action(
      action<Options>(async ({ bench }) => positionOutcome("was told to stop at", await stopTable(readBench(bench)))),
    );
  turntable.command("zero").description("call the present angle broadside, in the bench file").action(action(zero));
}

function init(): Outcome {
  const files = ["bench.toml", "design.toml"];
  const kept = files.filter((name) => existsSync(name));
  const written = files.filter((name) => !kept.includes(name));
  for (const name of written) writeWhole(name, readFileSync(packagedPath(`data/${name}`), "utf8"));
  return {
    json: { written, kept },
    lines: [
      ...written.map((name) => `Wrote ${name}.`),
      "Give each instrument its resource in bench.toml, then run: anechoic check",
    ],
    warnings: kept.map((name) => `${name} is there already, and is left as it is.`),
  };
}

async function check({ bench, freq = DEFAULT_DESIGN.frequencyHz }: { bench: string; freq?: number }): Promise<Outcome> {
  const { instruments, problems, emulated, levelDb, noiseFloorDb } = await interruptible((signal) =>
    checkBench(readBench(bench), freq, signal),
  );
  const overNoiseDb = levelDb === undefined || noiseFloorDb === undefined ? undefined : levelDb - noiseFloorDb;
  const level =
    overNoiseDb === undefined
      ? figure(levelDb, 1, " dB")
      : `${figure(levelDb, 1, " dBm")}, ${figure(overNoiseDb, 1, " dB")} over the noise`;
  for (const problem of problems) note(problem);
  return {
    json: {
      ok: problems.length === 0,
      instruments: instruments.map(({ role, resource, driver, identity, rangeHz, antennaDeg, problem }) => ({
        role: roleKey(role),
        resource,
        driver,
        identity,
        min_hz: rangeHz?.min,
        max_hz: rangeHz?.max,
        angle_deg: antennaDeg,
        problem,
      })),
      frequency_hz: freq,
      level_db: levelDb,
      signal_over_noise_db: overNoiseDb,
      emulated,
      problems,
    },
    lines: [
      ...columns(instruments.map(instrumentRow)),
      ...(levelDb === undefined ? [] : [`Signal at ${formatFrequency(freq)}: ${level}.`]),
      problems.length === 0
        ? `The bench is ready${emulated ? " (emulated)" : ""}.`
        : `Problems found: ${problems.length}.`,
    ],
    warnings:
      overNoiseDb === undefined
        ? ["Signal over noise was not measured: that takes a working generator and spectrum analyzer."]
        : [],
    status: problems.length > 0 ? ERROR : undefined,
  };
}

function instrumentRow({ role, identity, rangeHz, antennaDeg, problem }: InstrumentCheck): string[] {
  const reach = rangeHz ? `${formatFrequency(rangeHz.min)} to ${formatFrequency(rangeHz.max)}` : "";
  const name = identity ? `${identity.maker} ${identity.model} ${identity.serial}` : "";
  return [ROLE_NAMES[role], problem ? "PROBLEM" : "ok", name, antennaDeg === undefined ? reach : `at ${antennaDeg}°`];
}

async function zero({ bench }: { bench: string }): Promise<Outcome> {
  const { tableDeg } = await whereIsTable(readBench(bench));
  saveTurntableOffset(bench, tableDeg);
  return {
    json: { angle_deg: 0, table_deg: tableDeg, offset_deg: tableDeg },
    lines: [`Broadside is now the table's ${tableDeg}°, as saved in ${bench}. The travel limits are as they were.`],
  };
}

function positionOutcome(verb: string, { antennaDeg, tableDeg, warnings }: TablePosition): Outcome {
  const own = antennaDeg === tableDeg ? "" : ` (the table's ${tableDeg}°)`;
  return {
    json: { angle_deg: antennaDeg, table_deg: tableDeg },
    lines: [`The antenna ${verb} ${antennaDeg}°${own}.`],
    warnings,
  };
}
