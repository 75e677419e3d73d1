import type { GainKind } from "../rf/pattern.ts";

export const LEVEL_UNITS = ["db", "dbi", "power", "field"] as const;
export const REPEAT_RULES = ["mean", "first", "last"] as const;

/** What settles a file that is ambiguous, or that holds more than one cut. What a file states itself comes first. */
export interface ReadOptions {
  /** Of a file that states none. */
  readonly frequencyHz?: number;
  readonly frequencyUnit?: "hz" | "khz" | "mhz" | "ghz";
  readonly angleUnit?: "deg" | "rad";
  /** `power` and `field` are linear. */
  readonly levelUnit?: (typeof LEVEL_UNITS)[number];
  readonly gainKind?: GainKind;
  /** A table's column titles, where it has none that are understood. */
  readonly header?: readonly string[];
  /** A table's level column, by its title or its number from 1. */
  readonly column?: string;
  /** A workbook's sheet, by its name or its number from 1. */
  readonly sheet?: string;
  /** For angles that come more than once. The mean is one of power. */
  readonly repeats?: (typeof REPEAT_RULES)[number];
  /** The plane of a sphere. Left out, it is the one through the peak. */
  readonly phiDeg?: number;
  /** `total`, or one that the file holds: `theta`, `phi`, `left`, `right`, `co` or `cross`. */
  readonly component?: string;
  /** Of an MSI file. */
  readonly plane?: "horizontal" | "vertical";
  /** Of a GRASP file's unlabelled sets of cuts, from 1. */
  readonly set?: number;
}
