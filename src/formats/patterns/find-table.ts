import { cellNumber, numbersInRow, type Row } from "../grid.ts";
import { checkPointCount } from "../lines.ts";
import type { ReadOptions } from "../read-options.ts";
import { HEADER_SEARCH_ROWS, isComment, isUnitRow, plainTitle, Table } from "../table.ts";
import { badFile } from "../text.ts";
import { titleOf } from "./titles.ts";

export interface FoundTable {
  readonly table: Table;
  /** The rows above the header, each as one text. */
  readonly above: string[];
  readonly notes: string[];
}

const TITLE_ROWS_OF_NUMBERS = 10;

const namesAxis = (cell: string): boolean =>
  ["angle", "theta", "phi", "frequency"].includes(titleOf(cell, plainTitle(cell), 0).role);
const namesAngle = (cell: string): boolean =>
  ["angle", "theta", "phi"].includes(titleOf(cell, plainTitle(cell), 0).role);

const namedHeaderIn = (head: readonly Row[]): number => head.findIndex((_, i) => isNamedHeader(head.slice(i, i + 4)));
export const hasNamedHeader = (rows: readonly Row[]): boolean => namedHeaderIn(rows.slice(0, HEADER_SEARCH_ROWS)) >= 0;

/** Finds a pattern's table among a file's title rows and footers. Undefined if it has no rows of numbers. */
export function findPatternTable(rows: readonly Row[], name: string, options: ReadOptions): FoundTable | undefined {
  const head = rows.slice(0, HEADER_SEARCH_ROWS);
  // A wide table's header is numbers too, but its first cell is empty or names an axis.
  const isData = (row: Row, i: number): boolean =>
    !isComment(row) &&
    numbersInRow(row.cells) >= 2 &&
    !namesAxis(row.cells[0]) &&
    !(row.cells[0] === "" && rows[i + 1]?.cells[0]);
  const namedAt = namedHeaderIn(head);
  let dataAt = head.findIndex(isData);
  // A first row that lacks its level is a fault to report, not a title.
  while (dataAt > 0 && head[dataAt - 1].cells.length > 1 && cellNumber(head[dataAt - 1].cells[0])?.unit === "")
    dataAt--;
  if (namedAt < 0 && dataAt < 0) return undefined;
  const width = (row: Row): number => row.cells.findLastIndex(Boolean) + 1;
  const before = head.slice(0, dataAt).findLastIndex((row) => !/^[-=_]{3}/.test(row.cells[0]));
  // A header that comes only after many rows of numbers is some other table's.
  const headerAt =
    namedAt >= 0 && (dataAt < 0 || namedAt < dataAt + TITLE_ROWS_OF_NUMBERS)
      ? namedAt
      : before >= 0 && width(rows[before]) === width(rows[dataAt])
        ? before
        : -1;

  const notes: string[] = [];
  const below = withoutFooter(rows.slice(headerAt < 0 ? dataAt : headerAt + 1), notes);
  checkPointCount((below.length * below[0].cells.length) / 4, name);
  const given =
    options.header ?? (headerAt < 0 ? assumedHeader(below.find(isData) ?? below[0], name, options) : undefined);
  const header = given
    ? { line: rows[headerAt < 0 ? dataAt : headerAt].line, cells: given }
    : withFrequenciesAbove(withoutCommentMark(rows[headerAt], below[0]), rows[headerAt - 1]);
  const above = rows.slice(0, headerAt < 0 ? dataAt : headerAt).map(({ cells }) => cells.join(" "));
  // What stands beside the table, past an empty column, is no part of it.
  const gap = Array.from({ length: header.cells.length + 1 }).findIndex(
    (_, i) => i > 1 && !header.cells[i] && below.every(({ cells }) => !cells[i]),
  );
  const trimmed = (row: Row): Row =>
    gap > 0 && row.cells.length > gap ? { ...row, cells: row.cells.slice(0, gap) } : row;
  return {
    table: new Table(
      name,
      trimmed(header),
      below.map(trimmed).filter(({ cells }) => cells.some(Boolean)),
    ),
    above,
    notes,
  };
}

/** The first row names an angle, and the next row of numbers has one or a gap under it, before any other row names one. */
function isNamedHeader([row, ...following]: readonly Row[]): boolean {
  const next = following
    .filter((each) => !isUnitRow(each))
    .find((each) => each.cells.some(namesAngle) || (!isComment(each) && each.cells.some(cellNumber)));
  if (!next || row.cells.length < 2 || next.cells.some(namesAngle)) return false;
  return withoutCommentMark(row, next).cells.some(
    (cell, i) =>
      namesAngle(cell) &&
      (cellNumber(next.cells[i] ?? "") !== undefined ||
        (next.cells[i] === "" && numbersInRow(next.cells) === row.cells.length - 1)),
  );
}

/** A lone "#" may also head a column of row numbers. */
function withoutCommentMark({ line, cells }: Row, below: Row): Row {
  return { line, cells: /^[#!%]$/.test(cells[0]) && cells.length > below.cells.length ? cells.slice(1) : cells };
}

/** A wide table's frequencies may stand in a row of their own, over titles that are all alike. */
function withFrequenciesAbove(header: Row, above: Row | undefined): Row {
  const frequencies = above?.cells.slice(1, header.cells.length) ?? [];
  if (
    frequencies.length < 2 ||
    frequencies.length !== header.cells.length - 1 ||
    !frequencies.every((cell) => cellNumber(cell)?.unit.endsWith("hz"))
  )
    return header;
  return { ...header, cells: header.cells.map((cell, i) => (i === 0 ? cell : `${cell} ${frequencies[i - 1]}`)) };
}

function assumedHeader({ line, cells }: Row, name: string, { column }: ReadOptions): string[] {
  const count = cells.findLastIndex(Boolean) + 1;
  if (count === 2 || column !== undefined)
    return Array.from({ length: count }, (_, i) => (i === 0 ? "angle" : `column ${i + 1}`));
  const example =
    count === 3 ? "frequency_ghz,angle_deg,level_db or angle_deg,level_db,phase_deg" : "angle_deg,9.5GHz,10GHz,…";
  throw badFile(
    name,
    line,
    `the table has ${count} columns and no header. Name them with --header, such as ${example}.`,
  );
}

/** A footer starts with a word or after a gap, and no row of the table follows it. */
function withoutFooter(rows: readonly Row[], notes: string[]): readonly Row[] {
  const end = rows.findLastIndex(({ cells }) => cellNumber(cells.find(Boolean) ?? "") !== undefined) + 1;
  const first = rows[end];
  if (
    end === 0 ||
    !first ||
    !(first.line > rows[end - 1].line + 1 || /^(?!n\/?a|inf|null)\p{L}/iu.test(first.cells[0]))
  )
    return rows;
  if (rows.slice(end).some((row) => !isComment(row)))
    notes.push(`The text from line ${first.line} on was passed over.`);
  return rows.slice(0, end);
}
