import type { Command } from "commander";
import { AnechoicError } from "../../../common/errors.ts";
import type { Rig } from "../../acquire/session.ts";
import {
  confirmTable,
  homeTable,
  moveTable,
  stopTable,
  type TablePosition,
  toAntennaDeg,
  whereIsTable,
} from "../../acquire/turntable.ts";
import { saveTurntableOffset } from "../../formats/bench-file.ts";
import { parseAngle } from "../../rf/units.ts";
import { action, type Outcome } from "../output.ts";
import { type BenchOptions, withBenchOptions, withRig } from "../rig.ts";

export function addTurntableCommands(program: Command): void {
  const turntable = withBenchOptions(program.command("turntable").description("move the turntable by hand"));
  const add = (
    usage: string,
    description: string,
    work: (rig: Rig, deg: string) => Promise<TablePosition>,
    verb = "is at",
  ): void => {
    turntable
      .command(usage)
      .description(description)
      // So that "-45deg" is an angle, and not a flag.
      .allowUnknownOption(usage.includes("<deg>"))
      .action(
        action<BenchOptions>((options, deg) =>
          withRig(options, async (rig) => outcome(rig, verb, await work(rig, deg))),
        ),
      );
  };
  add("where", "show the antenna's angle", whereIsTable);
  add("move <deg>", "turn the antenna to this angle", (rig, deg) => moveTable(rig, parseAngle(deg)));
  add("stop", "stop the table, and any process that is measuring", stopTable, "was told to stop at");
  add("home", "send the table to its home switch", homeTable);
  add("confirm <deg>", "after a lost position, say at which angle the antenna truly stands", (rig, deg) =>
    confirmTable(rig, parseAngle(deg)),
  );
  turntable.command("zero").description("call the present angle broadside, in the bench file").action(action(zero));
}

function outcome({ bench }: Rig, verb: string, { tableDeg, warnings }: TablePosition): Outcome {
  const antennaDeg = tableDeg === undefined ? undefined : toAntennaDeg(bench, tableDeg);
  const own = antennaDeg === tableDeg ? "" : ` (the table's ${tableDeg}°)`;
  const angle = antennaDeg === undefined ? "an unknown angle" : `${antennaDeg}°${own}`;
  return { json: { angle_deg: antennaDeg, table_deg: tableDeg }, lines: [`The antenna ${verb} ${angle}.`], warnings };
}

async function zero(options: BenchOptions): Promise<Outcome> {
  if (options.replay !== undefined)
    throw new AnechoicError("bad-argument", 'A replay changes no bench file. Replay it with "turntable where".');
  const { tableDeg, warnings } = await withRig(options, whereIsTable);
  if (tableDeg === undefined)
    throw new AnechoicError("bad-argument", `${warnings[0]} Set its offset in the bench file.`);
  saveTurntableOffset(options.bench, tableDeg);
  return {
    json: { angle_deg: 0, table_deg: tableDeg, offset_deg: tableDeg },
    lines: [
      `Broadside is now the table's ${tableDeg}°, as saved in ${options.bench}. The travel limits are as they were.`,
    ],
  };
}
