import { stringify } from "csv-stringify/sync";
import { tidy } from "../../common/numbers.ts";
import type { Cut, Pattern } from "../rf/pattern.ts";
import { FREQUENCY_UNITS, formatFrequency } from "../rf/units.ts";
import { type Column, type Row, Table } from "./table.ts";
import { badFile } from "./text.ts";

const DEGREES = new Map(["deg", "degree", "degrees"].map((unit) => [unit, 1]));
const QUANTITIES = ["gain_dbi", "level_db"] as const;
/** No receiver or solver gives a level beyond this, and instruments mark "no reading" with far larger numbers. */
const LEVEL_LIMIT_DB = 1000;
const ANGLE_LIMIT_DEG = 720;

interface Point {
  readonly row: Row;
  readonly levelDb: number;
  readonly phaseDeg?: number;
}

/** Undefined if the text has no pattern's header. Rows may come in any order. */
export function parsePatternCsv(text: string, name: string): Pattern | undefined {
  const table = Table.find(text, name, ["frequency", "angle"]);
  if (!table) return undefined;
  const quantities = QUANTITIES.flatMap((quantity) => {
    const level = table.optional(quantity);
    return level ? [{ quantity, level }] : [];
  });
  if (quantities.length !== 1) throw table.headerError("exactly one column must be gain_dbi or level_db.");
  const [{ quantity, level }] = quantities;
  const [noise, distance, emulated] = ["noise_floor_db", "distance_m", "emulated"].map((each) => table.optional(each));
  const stated = (row: Row, column?: Column): number | undefined =>
    column && table.text(row, column) !== "" ? table.number(row, column) : undefined;

  const cuts = [...pointsByFrequency(table, level, name)]
    .sort(([a], [b]) => a - b)
    .map(([frequencyHz, byAngle]): Cut => {
      const sorted = [...byAngle].sort(([a], [b]) => a - b);
      const phasesDeg = sorted.flatMap(([, { phaseDeg }]) => phaseDeg ?? []);
      return {
        frequencyHz,
        anglesDeg: sorted.map(([angleDeg]) => angleDeg),
        levelsDb: sorted.map(([, { levelDb }]) => levelDb),
        phasesDeg: phasesDeg.length > 0 ? phasesDeg : undefined,
        noiseFloorDb: stated(sorted[0][1].row, noise),
      };
    });
  const distanceM = stated(table.rows[0], distance);
  if (distanceM !== undefined && distanceM <= 0)
    throw badFile(name, table.rows[0].line, "distance_m must be above zero.");
  const isEmulated = table.rows.some((row) => !/^(|0|no|false)$/i.test(table.text(row, emulated)));
  return { kind: "pattern", quantity, cuts, emulated: isEmulated, distanceM };
}

function pointsByFrequency(table: Table, level: Column, name: string): Map<number, Map<number, Point>> {
  const frequency = table.measured("frequency", FREQUENCY_UNITS, "ghz");
  const angle = table.measured("angle", DEGREES, "deg");
  const phase = table.optional("phase_deg");
  const hasPhase = phase && table.rows.some((row) => table.text(row, phase) !== "");
  const cuts = new Map<number, Map<number, Point>>();
  for (const row of table.rows) {
    const [frequencyHz, angleDeg, levelDb] = [frequency, angle, level].map((column) => table.number(row, column));
    if (!(frequencyHz > 0 && frequencyHz < Infinity))
      throw badFile(name, row.line, "the frequency must be above zero.");
    if (Math.abs(angleDeg) > ANGLE_LIMIT_DEG)
      throw badFile(name, row.line, `${angleDeg}° is beyond ±${ANGLE_LIMIT_DEG}°.`);
    if (Math.abs(levelDb) > LEVEL_LIMIT_DB) throw badFile(name, row.line, `${levelDb} is not a level in decibels.`);
    const point = { row, levelDb, phaseDeg: hasPhase ? table.number(row, phase) : undefined };
    const cut = cuts.get(frequencyHz) ?? new Map<number, Point>();
    const earlier = cut.get(angleDeg);
    if (earlier && (earlier.levelDb !== levelDb || earlier.phaseDeg !== point.phaseDeg)) {
      const where = `${angleDeg}° at ${formatFrequency(frequencyHz)}`;
      throw badFile(name, row.line, `${where} has another value on line ${earlier.row.line}. Keep one cut to a file.`);
    }
    cuts.set(frequencyHz, cut.set(angleDeg, point));
  }
  return cuts;
}

export function formatPatternCsv(pattern: Pattern): string {
  const { cuts, distanceM } = pattern;
  const all: [title: string, known: boolean, cell: (cut: Cut, i: number) => number | undefined][] = [
    ["frequency_ghz", true, (cut) => tidy(cut.frequencyHz / 1e9)],
    ["angle_deg", true, (cut, i) => cut.anglesDeg[i]],
    [pattern.quantity, true, (cut, i) => cut.levelsDb[i]],
    ["phase_deg", cuts.every((cut) => cut.phasesDeg), (cut, i) => cut.phasesDeg?.[i]],
    ["noise_floor_db", cuts.some((cut) => cut.noiseFloorDb !== undefined), (cut) => cut.noiseFloorDb],
    ["distance_m", distanceM !== undefined, () => distanceM],
    ["emulated", pattern.emulated, () => 1],
  ];
  const columns = all.filter(([, known]) => known);
  const rows = cuts.flatMap((cut) => cut.anglesDeg.map((_, i) => columns.map(([, , cell]) => cell(cut, i))));
  return stringify([columns.map(([title]) => title), ...rows]);
}
