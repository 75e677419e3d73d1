import { quote } from "../../common/errors.ts";
import { tidy } from "../../common/numbers.ts";
import { cellNumber, type Row } from "./grid.ts";
import { badFile } from "./text.ts";

/** Title rows may stand above the header, but not this many. */
export const HEADER_SEARCH_ROWS = 200;
/** What a row of units under the header may hold. */
const UNIT = /^(?:|[kmg]?hz|deg(?:rees?)?|rad|db[im]?|[cmuµ]?m|mils?|in)$/;

export interface Column {
  readonly index: number;
  readonly title: string;
  /** From the column's unit to ours. */
  readonly factor: number;
}

/** In small letters, with "_" between its words: "Gain (dBi)" is `gain_dbi`. */
export function plainTitle(cell: string): string {
  return (
    cell
      .toLowerCase()
      .replaceAll("°", " deg")
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("_") ?? ""
  );
}

/** A spreadsheet's error value starts with "#" too, and its row must be reported, not passed over. */
export function isComment({ cells }: Row): boolean {
  return (
    /^(?:[#!%]|\/\/|[-=_]{3})/.test(cells[0]) && !(/^#[^\s\d+-]\S*$/.test(cells[0]) && cells.slice(1).some(cellNumber))
  );
}

export const isUnitRow = ({ cells }: Row): boolean => cells.every((cell) => UNIT.test(plainTitle(cell)));

/** Numbers under a header, as spreadsheets and people save them. */
export class Table {
  readonly name: string;
  readonly header: Row;
  readonly titles: readonly string[];
  readonly rows: readonly Row[];
  /** The first cell that had a decimal mark. */
  private marked?: { readonly mark: string; readonly cell: string; readonly line: number };

  /** Finds the header: the last row above the numbers that has a title starting with each of `stems`. */
  static find(rows: readonly Row[], name: string, stems: readonly string[]): Table | undefined {
    let at: number | undefined;
    for (const [i, { cells }] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
      const titles = cells.map(plainTitle);
      if (stems.every((stem) => titles.some((title) => title === stem || title.startsWith(`${stem}_`)))) at = i;
      else if (at !== undefined && cells.some(cellNumber)) break;
    }
    return at === undefined ? undefined : new Table(name, rows[at], rows.slice(at + 1));
  }

  constructor(name: string, header: Row, below: readonly Row[]) {
    this.name = name;
    this.header = header;
    // Files that were joined repeat their header.
    const isHeader = ({ cells }: Row): boolean => cells[0] === header.cells[0] && cells.join() === header.cells.join();
    const rest = below.filter((row) => !isComment(row) && !isHeader(row));
    const units = rest[0] && isUnitRow(rest[0]) ? rest.shift()?.cells : undefined;
    this.titles = header.cells.map(plainTitle).map((title, i) => {
      const unit = plainTitle(units?.[i] ?? "");
      return unit === "" || title.endsWith(`_${unit}`) ? title : `${title}_${unit}`;
    });
    this.rows = rest;
    if (rest.length === 0) throw this.headerError("there are no rows under the header.");
    const width = this.titles.findLastIndex((title) => title !== "") + 1;
    const wide = rest.find(({ cells }) => cells.length > width && cells.slice(width).some((cell) => cell !== ""));
    if (wide) {
      const hint = "If its numbers have decimal commas, save it with semicolons between the cells.";
      throw badFile(name, wide.line, `the row has ${wide.cells.length} cells, and the header has ${width}. ${hint}`);
    }
  }

  column(index: number, factor = 1): Column {
    return { index, title: this.titles[index], factor };
  }

  /** The column with exactly this title. */
  optional(title: string): Column | undefined {
    const index = this.titles.indexOf(title);
    if (index !== this.titles.lastIndexOf(title)) throw this.headerError(`two columns are called ${title}.`);
    return index < 0 ? undefined : this.column(index);
  }

  /** The column called `stem` and one of `units`. Where its title has no unit, `given` is taken, or else `remedy` is advised. */
  measured(stem: string, units: ReadonlyMap<string, number>, remedy: string, given = ""): Column {
    const found = [...units].flatMap(([unit, factor]) => {
      const column = this.optional(`${stem}_${unit}`) ?? (unit === given ? this.optional(stem) : undefined);
      return column ? [{ ...column, factor }] : [];
    });
    if (found.length > 1) throw this.headerError(`both ${found[0].title} and ${found[1].title} are columns. Keep one.`);
    if (found.length === 0) throw this.headerError(`no column gives the ${stem} and its unit. ${remedy}`);
    return found[0];
  }

  headerError(problem: string): Error {
    return badFile(this.name, this.header.line, problem);
  }

  text(row: Row, column: Column | undefined): string {
    return column ? (row.cells[column.index] ?? "") : "";
  }

  /** Undefined for an empty cell. */
  stated(row: Row, column: Column | undefined): number | undefined {
    return column && this.text(row, column) !== "" ? this.number(row, column) : undefined;
  }

  number(row: Row, column: Column): number {
    const cell = this.text(row, column);
    if (cell === "") throw badFile(this.name, row.line, `${column.title} is missing.`);
    const number = cellNumber(cell);
    const value = (number?.value ?? Number.NaN) * column.factor;
    if (
      !number ||
      !Number.isFinite(value) ||
      !(
        number.unit === "" ||
        column.title.endsWith(`_${number.unit}`) ||
        (number.unit === "deg" && !column.title.includes("_"))
      )
    ) {
      throw badFile(this.name, row.line, `${column.title} is ${quote(cell)}, not a number.`);
    }
    const mark = cell.includes(".") ? "." : cell.includes(",") ? "," : undefined;
    if (mark) this.marked ??= { mark, cell, line: row.line };
    if (mark && this.marked && mark !== this.marked.mark) {
      const other = `${quote(this.marked.cell)} on line ${this.marked.line}`;
      throw badFile(
        this.name,
        row.line,
        `${quote(cell)} and ${other} use different decimal marks, or one groups thousands. Use one mark.`,
      );
    }
    return column.factor === 1 ? value : tidy(value);
  }

  /** Whether any row of this column is marked. */
  flagged(title: string): boolean {
    const column = this.optional(title);
    return column !== undefined && this.rows.some((row) => !/^(|0|no|false)$/i.test(this.text(row, column)));
  }
}
