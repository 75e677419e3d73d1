import { tidy } from "../../common/numbers.ts";
import { type Cut, type Pattern, UNSTATED_FREQUENCY } from "../rf/pattern.ts";

export type Cell = string | number | undefined;

/** A pattern as we write it in CSV and xlsx: numbers and fixed words only, so that no cell can be a formula. */
export function patternRows(pattern: Pattern): Cell[][] {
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
