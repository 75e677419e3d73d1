import { CsvError, parse } from "csv-parse/sync";
import { quote } from "../../common/errors.ts";
import { parseDecimal, tidy } from "../../common/numbers.ts";
import { plainMinus } from "../rf/units.ts";
import { badFile } from "./text.ts";

const DELIMITERS = [",", ";", "\t", "|", " "];
/** Title rows may stand above the header, but not this many. */
const HEADER_SEARCH_LINES = 100;
const LONGEST_HEADER = 10_000;
/** What a row of units under the header may hold. */
const UNIT = /^(?:|[kmg]?hz|deg(?:rees?)?|rad|db[im]?|[cmuµ]?m|mils?|in)$/;

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Column {
  readonly index: number;
  readonly title: string;
  /** From the column's unit to ours. */
  readonly factor: number;
}

/** A delimited table of numbers under a header, as spreadsheets and people save it. */
export class Table {
  readonly rows: readonly Row[];
  private readonly name: string;
  private readonly header: Row;
  private readonly titles: readonly string[];
  /** The first cell that had a decimal mark. */
  private marked?: { readonly mark: string; readonly cell: string; readonly line: number };

  /** Finds the header: the last row above the numbers that has a title starting with each of `stems`. */
  static find(text: string, name: string, stems: readonly string[]): Table | undefined {
    let header: { line: number; delimiter: string } | undefined;
    for (const [index, line] of text.split("\n", HEADER_SEARCH_LINES).entries()) {
      if (line.length > LONGEST_HEADER) continue;
      const delimiter = DELIMITERS.find((each) => {
        const titles = line.split(each).map(plainTitle);
        return stems.every((stem) => titles.some((title) => title === stem || title.startsWith(`${stem}_`)));
      });
      if (delimiter) header = { line: index + 1, delimiter };
      else if (header && /^[\s"+\-−.]*\d/.test(line)) break;
    }
    return header && new Table(name, splitRows(text, name, header.delimiter, header.line));
  }

  private constructor(name: string, [header, ...rest]: readonly Row[]) {
    this.name = name;
    this.header = header;
    const units = rest[0]?.cells.map(plainTitle).every((cell) => UNIT.test(cell)) ? rest.shift()?.cells : undefined;
    this.titles = header.cells.map(plainTitle).map((title, i) => {
      const unit = plainTitle(units?.[i] ?? "");
      return unit === "" || title.endsWith(`_${unit}`) ? title : `${title}_${unit}`;
    });
    // Files that were joined repeat their header.
    this.rows = rest.filter(({ cells }) => cells.join() !== header.cells.join());
    if (this.rows.length === 0) throw badFile(name, header.line, "there are no rows under the header.");
    const width = this.titles.findLastIndex((title) => title !== "") + 1;
    const wide = this.rows.find(({ cells }) => cells.slice(width).some((cell) => cell !== ""));
    if (wide) {
      const hint = "If its numbers have decimal commas, save it with semicolons between the cells.";
      throw badFile(name, wide.line, `the row has ${wide.cells.length} cells, and the header has ${width}. ${hint}`);
    }
  }

  /** The column with exactly this title, in any letter case and with any brackets: "Gain (dBi)" is `gain_dbi`. */
  optional(title: string): Column | undefined {
    const index = this.titles.indexOf(title);
    if (index !== this.titles.lastIndexOf(title)) throw this.headerError(`two columns are called ${title}.`);
    return index < 0 ? undefined : { index, title, factor: 1 };
  }

  /** The column called `stem` and one of `units`. `usual` is the unit to suggest. */
  measured(stem: string, units: ReadonlyMap<string, number>, usual: string): Column {
    const found = [...units].flatMap(([unit, factor]) => {
      const column = this.optional(`${stem}_${unit}`);
      return column ? [{ ...column, factor }] : [];
    });
    if (found.length > 1) throw this.headerError(`both ${found[0].title} and ${found[1].title} are columns. Keep one.`);
    if (found.length === 0)
      throw this.headerError(`no column gives the ${stem} and its unit, as ${stem}_${usual} does.`);
    return found[0];
  }

  headerError(problem: string): Error {
    return badFile(this.name, this.header.line, problem);
  }

  text(row: Row, column: Column | undefined): string {
    return column ? (row.cells[column.index] ?? "") : "";
  }

  number(row: Row, column: Column): number {
    const cell = this.text(row, column);
    if (cell === "") throw badFile(this.name, row.line, `${column.title} is missing.`);
    const unit = /\p{L}{1,7}$/u.exec(cell)?.[0] ?? "";
    const digits = column.title.endsWith(`_${unit.toLowerCase()}`) ? cell.slice(0, -unit.length).trim() : cell;
    const value = parseDecimal(plainMinus(digits).replace(",", "."));
    if (value === undefined) throw badFile(this.name, row.line, `${column.title} is ${quote(cell)}, not a number.`);
    const mark = /[.,]/.exec(cell)?.[0];
    if (mark) this.marked ??= { mark, cell, line: row.line };
    if (mark && this.marked && mark !== this.marked.mark) {
      const other = `${quote(this.marked.cell)} on line ${this.marked.line}`;
      const problem = `${quote(cell)} and ${other} use different decimal marks, or one groups thousands. Use one mark.`;
      throw badFile(this.name, row.line, problem);
    }
    return column.factor === 1 ? value : tidy(value * column.factor);
  }
}

function plainTitle(cell: string): string {
  return (
    cell
      .toLowerCase()
      .replaceAll("°", " deg")
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("_") ?? ""
  );
}

/** A spreadsheet's error value starts with "#" too, and its row must be reported, not passed over. */
function isComment(line: string): boolean {
  return /^\s*#/.test(line) && !/^\s*#[^\s\d,;|+-][^\s,;|]{0,30}[\s,;|]+["+\-−.]*\d/.test(line);
}

function splitRows(text: string, name: string, delimiter: string, headerLine: number): Row[] {
  // Title rows and comments are blanked, not cut, so that line numbers hold and their stray quotes do no harm.
  const lines = text.split("\n").map((line, i) => {
    if (i + 1 < headerLine || (i + 1 > headerLine && isComment(line))) return "";
    return delimiter === " " ? line.trim().replace(/\s+/g, " ") : line;
  });
  const rows: Row[] = [];
  try {
    parse(lines.join("\n"), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      on_record: (cells: string[], { lines: line }) => {
        if (cells.some((cell) => cell.trim() !== "")) rows.push({ line, cells: cells.map((cell) => cell.trim()) });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badFile(
      name,
      (rows.at(-1)?.line ?? headerLine - 1) + 1,
      "a quotation mark here is out of place or never closed.",
    );
  }
  return rows;
}
