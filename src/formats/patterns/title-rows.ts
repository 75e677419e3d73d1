// What the rows above a pattern table's header say of its frequency.
import { tidy } from "../../../common/numbers.ts";
import { FREQUENCY_UNITS } from "../../rf/units.ts";
import { cellNumber } from "../grid.ts";

/** A number and its unit, or a unit in brackets and its number. */
const STATED =
  /(?<![\d.,])(\d[\d.,]{0,20}(?:e[+-]?\d{1,2})?) ?([kmg]?hz)(?![a-z])|[([]([kmg]?hz)[)\]][\s:=]{1,9}(\d[\d.,]{0,20}(?:e[+-]?\d{1,2})?)/gi;
/** Other things that are given in hertz. */
const NOT_THE_CARRIER = /band|\b(?:if|ifbw|[rv]bw|span|step|res|ref|lo|sampl)/i;
/** A range, a list, or thousands set apart. */
const UNCLEAR = /\d ?(?:[-–]|to|\.\.) ?\d[\d.,]{0,20} ?[kmg]?hz|\d[,']\d{3} ?[km]?hz|\d,? \d[\d.,]{0,20} ?[kmg]?hz/i;

/** A comma before three digits could be a decimal comma, or could set thousands apart. */
export const mayGroupThousands = (text: string): boolean => /(?<![\d.])\d{1,3},\d{3}(?![\d.])/.test(text);

/** The one frequency that they state, if they clearly state exactly one. A row that says "frequency" comes first. */
export function frequencyInTitles(titles: readonly string[]): number | undefined {
  const rows = titles
    .map((title) => title.slice(0, 500))
    .filter((title) => /hz/i.test(title) && !NOT_THE_CARRIER.test(title));
  const named = rows.filter((title) => /fr[eé]q/i.test(title));
  const chosen = named.length > 0 ? named : rows;
  if (chosen.some((title) => UNCLEAR.test(title))) return undefined;
  const stated = chosen
    .flatMap((title) => [...title.matchAll(STATED)])
    .map(([, digits, unit, unitFirst, digitsLast]) => {
      const value = cellNumber(digits ?? digitsLast)?.value ?? 0;
      return tidy(value * (FREQUENCY_UNITS.get((unit ?? unitFirst).toLowerCase()) ?? 0));
    });
  return new Set(stated).size === 1 && stated[0] > 0 ? stated[0] : undefined;
}

/** A row such as "Frequencies [MHz]", which gives the unit of the numbers in a wide table's header. */
export const unitRows = (titles: readonly string[]): string[] =>
  titles.filter((title) => /fr[eé]q/i.test(title) && !/\d/.test(title));
