import { parse } from "csv-parse/sync";
import { largest, parseDecimal, sum } from "../../common/numbers.ts";
import { plainMinus } from "../rf/units.ts";
import { linesOf } from "./lines.ts";

/** One row of a text table or a sheet. Its cells are trimmed, and not all empty. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Where two read a file equally well, the earlier wins. */
const DELIMITERS = ["\t", ";", ",", "|", " "];
const SAMPLED_LINES = 300;

/** A cell's number, with any unit after it. */
export function cellNumber(cell: string): { value: number; unit: string } | undefined {
  const plain = parseDecimal(cell);
  if (plain !== undefined) return { value: plain, unit: "" };
  const [, digits, unit] = /^(.{0,40}?[\d.]) ?([a-zµ°]{0,7})$/i.exec(cell) ?? [];
  const value = digits === undefined ? undefined : parseDecimal(plainMinus(digits).replace(",", "."));
  return value === undefined ? undefined : { value, unit: unit === "°" ? "deg" : unit.toLowerCase() };
}

export const numbersInRow = (cells: readonly string[]): number => cells.filter(cellNumber).length;

/** Splits at whichever delimiter leaves the most cells as numbers. */
export function rowsOfText(text: string, name: string): Row[] {
  const lines = linesOf(text, name);
  const sample = lines.slice(0, SAMPLED_LINES).map((line) => line.slice(0, 2000));
  const scores = DELIMITERS.map((delimiter) =>
    sum(
      sample.map((line) => {
        const cells = split(line, delimiter).filter((cell) => cell !== "");
        // A little for any split at all, so that a header alone can decide.
        return cells.length < 2 ? 0 : (numbersInRow(cells) / cells.length) ** 2 + (delimiter === " " ? 0 : 0.01);
      }),
    ),
  );
  const delimiter = DELIMITERS[scores.indexOf(largest(scores))];
  return lines.flatMap((line, i) => {
    const cells = split(line, delimiter);
    return cells.some((cell) => cell !== "") ? [{ line: i + 1, cells }] : [];
  });
}

function split(line: string, delimiter: string): string[] {
  // Between spaces, a unit stays with the word before it.
  if (delimiter === " ")
    return (
      line.match(/"[^"]*"|[^\s"([]+(?: {0,8}[([][^()[\]]{0,40}[)\]]| (?:[kmg]?hz|db[im]?|deg)(?!\S))*|\S+/gi) ?? []
    ).map((cell) => cell.replace(/^"|"$/g, ""));
  let cells = line.split(delimiter);
  try {
    if (line.includes('"')) cells = parse(line, { delimiter, relax_quotes: true, trim: true })[0] ?? cells;
  } catch {
    // The stray quotation mark stays in its cell, which is then no number.
  }
  return cells.map((cell) => cell.trim());
}
