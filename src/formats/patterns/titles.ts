// What the titles that people and programs give to a pattern table's columns mean.
import { tidy } from "../../../common/numbers.ts";
import type { Pattern } from "../../rf/pattern.ts";
import { FREQUENCY_UNITS } from "../../rf/units.ts";
import { cellNumber } from "../grid.ts";
import type { ReadOptions } from "../read-options.ts";
import { plainTitle } from "../table.ts";

export type Role = "frequency" | "angle" | "theta" | "phi" | "phase" | "extra" | "level";

export interface Title {
  readonly index: number;
  /** As the file has it. */
  readonly text: string;
  /** Plain, and without the frequency and plane that a wide table puts in it. */
  readonly plain: string;
  readonly role: Role;
  /** A wide table's column is for one frequency, or for one angle. */
  readonly fixed?: { readonly value: number; readonly unit: string };
  readonly phiDeg?: number;
}

const ROLES: readonly [Role, RegExp][] = [
  ["extra", /^(?:noise_floor_db|distance_m|emulated|gain_kind|index|no|n|point|time.*|date.*|)$/],
  ["phase", /(?:^|_)(?:phase|c?ang_(?:deg|rad)_.+)/],
  ["frequency", /^(?:f|freq[a-z]*)(?:_|$)/],
  ["theta", /^(?:theta|θ)(?:_deg[a-z]*|_rad[a-z]*)?$/],
  ["phi", /^(?:phi|φ)(?:_deg[a-z]*|_rad[a-z]*)?$/],
  ["angle", /(?:^|_)(?:angles?|azimuth|az|elevation|el|position|winkel)(?:_|$)|^(?:deg|degrees?|ang)(?:_deg)?$/],
];

export function titleOf(text: string, withUnit: string, index: number): Title {
  const setting = (key: string) => cellNumber(new RegExp(`${key}='([^']{1,40})'`, "i").exec(text)?.[1] ?? "");
  const inWords = /(?<![\w.,])(\d[\d.,]{0,20}) ?([kmg]?hz)\b/i.exec(text);
  const bare = cellNumber(text.replace(/[()[\]]/g, ""));
  const fixed = setting("freq") ?? bare ?? cellNumber(inWords?.[0] ?? "");
  const rest = bare ? "" : text.replace(/\w+='[^']*'/g, "").replace(inWords?.[0] ?? "", "");
  const plain = rest === text ? withUnit : plainTitle(rest) + withUnit.slice(plainTitle(text).length);
  const role = ROLES.find(([, form]) => form.test(plain))?.[0] ?? "level";
  return { index, text, plain, fixed, phiDeg: setting("phi")?.value, role: fixed && role !== "phase" ? "level" : role };
}

const has = (plain: string, words: string): boolean => new RegExp(`(?:^|_)(?:${words})(?:_|$)`).test(plain);

export const frequencyUnitIn = (plain: string): number | undefined =>
  [...FREQUENCY_UNITS].find(([unit]) => has(plain, unit))?.[1];
export const angleUnitIn = (plain: string): ReadOptions["angleUnit"] =>
  has(plain, "rad|radians?") ? "rad" : has(plain, "deg|degrees?") ? "deg" : undefined;
export const isGain = (plain: string): boolean => /gain|(?:^|_)dir/.test(plain);
export const isComplexPart = (plain: string): boolean => has(plain, "re|im|real|imag|imaginary");

export function levelUnitIn(plain: string): ReadOptions["levelUnit"] | "dbd" {
  if (has(plain, "dbd")) return "dbd";
  if (has(plain, "dbic?")) return "dbi";
  if (has(plain, "db(?:m|w|v|uv|c|10|20)?")) return isGain(plain) && !/norm|rel/.test(plain) ? "dbi" : "db";
  if (has(plain, "[mu]?w|watts?") || (isGain(plain) && has(plain, "lin|linear"))) return "power";
  return has(plain, "[mu]?v|volts?") ? "field" : undefined;
}

export function gainKindIn(plain: string): Pattern["gainKind"] {
  if (/reali[sz]ed/.test(plain)) return "realized";
  if (/(?:^|_)dir/.test(plain)) return "directivity";
  // HFSS's own names, which leave the mismatch out.
  return /ieee|gain(?:total|theta|phi|[lr]hcp)/.test(plain) ? "ieee" : undefined;
}

/** The one frequency that a table's title rows state, if they state exactly one. */
export function frequencyInTitles(titles: readonly string[]): number | undefined {
  const stated = titles
    .filter((title) => /freq/i.test(title))
    .flatMap((title) => [...title.matchAll(/(\d[\d.,]{0,20}) ?([kmg]?hz)\b/gi)])
    .map(([, digits, unit]) => tidy((cellNumber(digits)?.value ?? 0) * (FREQUENCY_UNITS.get(unit.toLowerCase()) ?? 0)));
  return new Set(stated).size === 1 && stated[0] > 0 ? stated[0] : undefined;
}
