// The tables that we write as CSV and xlsx. They hold numbers and fixed words only, so no cell can be a formula.
import { tidy } from "../../common/numbers.ts";
import { abs, arg, type Complex, complex, polar } from "../rf/complex.ts";
import type { Network } from "../rf/network.ts";
import { type Cut, type Pattern, UNSTATED_FREQUENCY } from "../rf/pattern.ts";
import { dbToField, FREQUENCY_UNITS, fieldToDb, toDegrees, toRadians } from "../rf/units.ts";
import type { Row } from "./grid.ts";
import { checkPointCount } from "./lines.ts";
import type { ReadOptions } from "./read-options.ts";
import { Table } from "./table.ts";
import { badFile } from "./text.ts";

export type Cell = string | number | undefined;

export function patternTable(pattern: Pattern): Cell[][] {
  const { cuts, distanceM, gainKind } = pattern;
  const all: [title: string, known: boolean, cell: (cut: Cut, i: number) => Cell][] = [
    [
      "frequency_ghz",
      true,
      ({ frequencyHz }) => (frequencyHz === UNSTATED_FREQUENCY ? undefined : tidy(frequencyHz / 1e9)),
    ],
    ["angle_deg", true, (cut, i) => cut.anglesDeg[i]],
    [pattern.quantity, true, (cut, i) => cut.levelsDb[i]],
    ["phase_deg", cuts.every((cut) => cut.phasesDeg), (cut, i) => cut.phasesDeg?.[i]],
    ["gain_kind", gainKind !== undefined, () => gainKind],
    ["noise_floor_db", cuts.some((cut) => cut.noiseFloorDb !== undefined), (cut) => cut.noiseFloorDb],
    ["distance_m", distanceM !== undefined, () => distanceM],
    ["emulated", pattern.emulated, () => 1],
  ];
  const columns = all.filter(([, known]) => known);
  const rows = cuts.flatMap((cut) => cut.anglesDeg.map((_, i) => columns.map(([, , cell]) => cell(cut, i))));
  return [columns.map(([title]) => title), ...rows];
}

/** From ten ports on, "s110" could be two things. */
const parameterName = (row: number, column: number, ports: number): string =>
  `s${row + 1}${ports > 9 ? "_" : ""}${column + 1}`;

export function networkTable({ s, frequenciesHz, referenceOhms, emulated }: Network): Cell[][] {
  const traces = s.flatMap((_, column) =>
    s.map((row, i) => ({ name: parameterName(i, column, s.length), trace: row[column] })),
  );
  const mark = emulated ? [1] : [];
  return [
    [
      "frequency_ghz",
      ...traces.flatMap(({ name }) => [`${name}_db`, `${name}_deg`]),
      ...s.map((_, port) => `port${port + 1}_ohms`),
      ...mark.map(() => "emulated"),
    ],
    ...frequenciesHz.map((frequencyHz, i) => [
      tidy(frequencyHz / 1e9),
      ...traces.flatMap(({ trace }) => [fieldToDb(abs(trace[i])), toDegrees(arg(trace[i]))]),
      ...referenceOhms,
      ...mark,
    ]),
  ];
}

/** Undefined unless the rows have frequencies and S11 with its phase, and no angle of a table. */
export function parseNetworkTable(rows: readonly Row[], name: string, options: ReadOptions): Network | undefined {
  const table = Table.find(rows, name, ["frequency", "s11"]) ?? Table.find(rows, name, ["frequency", "s1_1"]);
  if (!table || table.titles.some((title) => /^(?:angle|az|el|theta|phi)/.test(title))) return undefined;
  const frequency = table.measured("frequency", FREQUENCY_UNITS, "Say which with --freq-unit.", options.frequencyUnit);
  const ports = Math.ceil(Math.sqrt(table.titles.filter((title) => /^s[\d_]+_(?:db|re)$/.test(title)).length)) || 1;
  checkPointCount(table.rows.length * ports * ports, name);
  const trace = (parameter: string): Complex[] => {
    const [db, deg, re, im] = ["db", "deg", "re", "im"].map((part) => table.optional(`${parameter}_${part}`));
    if (re && im) return table.rows.map((row) => complex(table.number(row, re), table.number(row, im)));
    if (db && deg)
      return table.rows.map((row) =>
        polar(dbToField(Math.min(600, table.number(row, db))), toRadians(table.number(row, deg))),
      );
    throw table.headerError(
      `a ${ports}-port needs ${parameter}_db and ${parameter}_deg, or ${parameter}_re and ${parameter}_im.`,
    );
  };
  const frequenciesHz = table.rows.map((row) => table.number(row, frequency));
  const falls = frequenciesHz.findIndex((hz, i) => hz < 0 || hz <= frequenciesHz[i - 1]);
  if (falls >= 0) throw badFile(name, table.rows[falls].line, "frequencies must rise.");
  const referenceOhms = Array.from(
    { length: ports },
    (_, port) => table.stated(table.rows[0], table.optional(`port${port + 1}_ohms`)) ?? 50,
  );
  if (!referenceOhms.every((ohms) => ohms > 0))
    throw badFile(name, table.rows[0].line, "a port's resistance must be above zero.");
  const s = referenceOhms.map((_, row) => referenceOhms.map((_, column) => trace(parameterName(row, column, ports))));
  return { kind: "network", frequenciesHz, s, referenceOhms, emulated: table.flagged("emulated"), notes: [] };
}
