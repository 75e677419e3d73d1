// The workbook libraries load only when a workbook is met.
import { quote } from "../../common/errors.ts";
import type { Row } from "./grid.ts";
import type { Cell } from "./pattern-rows.ts";
import { badFile } from "./text.ts";

const UNPACKED_LIMIT_MB = 256;
const CELL_LIMIT = 10_000_000;
export const SHEET_LIMITS = { rows: 1_048_576, columns: 16_384 };

export interface Sheet {
  readonly name: string;
  readonly rows: Row[];
}

export const looksLikeWorkbook = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

/** The sheet that is asked for, or else all of them. */
export async function readSheets(
  bytes: Buffer,
  name: string,
  asked?: string,
): Promise<{ sheets: Sheet[]; notes: string[] }> {
  const { default: readWorkbook } = await import("read-excel-file/node");
  const notes = await inspect(bytes, name);
  const workbook = await readWorkbook(bytes).catch(() => Promise.reject(unreadable(name)));
  const sheets = workbook.map(({ sheet, data }) => ({
    name: sheet,
    // A chart has a sheet of its own, with no cells.
    rows: (data ?? [])
      .map((cells, i) => ({
        line: i + 1,
        cells: cells.map((cell) => (cell instanceof Date ? "a date" : String(cell ?? "").trim())),
      }))
      .filter(({ cells }) => cells.some(Boolean)),
  }));
  if (asked === undefined) return { sheets, notes };
  const chosen = sheets.find((sheet) => sheet.name.toLowerCase() === asked.toLowerCase()) ?? sheets[Number(asked) - 1];
  if (!chosen)
    throw badFile(
      name,
      undefined,
      `it has no sheet ${quote(asked)}. For --sheet it has ${sheets.map((sheet) => quote(sheet.name)).join(", ")}.`,
    );
  return { sheets: [chosen], notes };
}

const unreadable = (name: string): Error =>
  badFile(name, undefined, "this is not a whole xlsx workbook. Was it cut short?");

/** Looks for what the reader would choke on, or pass over: it fills a sheet out to its furthest cell, and blanks error values. */
async function inspect(bytes: Buffer, name: string): Promise<string[]> {
  const { unzipSync } = await import("fflate");
  let unpacked = 0;
  let parts: Uint8Array[];
  try {
    const filter = (part: { name: string; originalSize: number }): boolean => {
      unpacked += part.originalSize;
      return unpacked <= UNPACKED_LIMIT_MB * 2 ** 20 && /worksheets\/[^/]+\.xml$/.test(part.name);
    };
    parts = Object.values(unzipSync(bytes, { filter }));
  } catch {
    throw unreadable(name);
  }
  if (unpacked > UNPACKED_LIMIT_MB * 2 ** 20)
    throw badFile(name, undefined, `it unpacks to more than the limit of ${UNPACKED_LIMIT_MB} MB.`);

  const errors: string[] = [];
  for (const part of parts) {
    const furthest = { row: 0, letters: "", column: 0 };
    for (const [, letters, row, rest] of Buffer.from(part)
      .toString("latin1")
      .matchAll(/<(?:\w{1,9}:)?c r="([A-Z]{1,3})(\d{1,9})"([^<>]{0,99})/g)) {
      const column = [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
      if (column > furthest.column) Object.assign(furthest, { letters, column });
      furthest.row = Math.max(furthest.row, Number(row));
      if (rest.includes('t="e"') && errors.length < 5) errors.push(letters + row);
    }
    if (furthest.row * furthest.column > CELL_LIMIT) {
      throw badFile(
        name,
        undefined,
        `a sheet reaches row ${furthest.row} and column ${furthest.letters}, past the limit of ${CELL_LIMIT} cells. Delete any stray cells.`,
      );
    }
  }
  return errors.length > 0
    ? [`The workbook has error values, as in ${errors.join(", ")}. They were read as empty cells.`]
    : [];
}

/** Each text is written as a string cell, which a spreadsheet never takes for a formula. */
export async function formatWorkbook(sheets: Readonly<Record<string, readonly (readonly Cell[])[]>>): Promise<Buffer> {
  const { default: writeWorkbook } = await import("write-excel-file/node");
  const typed = (cell: Cell) =>
    typeof cell === "string"
      ? { type: String, value: cell.replace(/[^\P{Cc}\n\t]/gu, " ").slice(0, 32_000) }
      : cell === undefined
        ? null
        : { type: Number, value: cell };
  return writeWorkbook(
    Object.entries(sheets).map(([sheet, rows]) => ({
      sheet,
      data: rows.map((row) => row.map(typed)),
      columns: rows[0].map(() => ({ width: 18 })),
      stickyRowsCount: 1,
    })),
  ).toBuffer();
}
