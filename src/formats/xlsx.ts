// The workbook libraries load only when a workbook is met.
import { quote } from "../../common/errors.ts";
import type { Row } from "./grid.ts";
import type { Cell } from "./measurement-table.ts";
import { badFile } from "./text.ts";

const UNPACKED_LIMIT_MB = 256;
export const SHEET_LIMITS = { rows: 1_048_576, columns: 16_384 };

export interface Sheet {
  readonly name: string;
  readonly rows: Row[];
}

export const looksLikeWorkbook = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

/** The sheet that is asked for, or else all of them. */
export async function readSheets(bytes: Buffer, name: string, asked?: string): Promise<Sheet[]> {
  const [{ unzipSync }, { default: readWorkbook }] = await Promise.all([
    import("fflate"),
    import("read-excel-file/node"),
  ]);
  const unreadable = (): Error => badFile(name, undefined, "this is not a whole xlsx workbook. Was it cut short?");
  let unpacked = 0;
  try {
    const filter = ({ originalSize }: { originalSize: number }): boolean => {
      unpacked += originalSize;
      return false;
    };
    unzipSync(bytes, { filter });
  } catch {
    throw unreadable();
  }
  if (unpacked > UNPACKED_LIMIT_MB * 2 ** 20)
    throw badFile(name, undefined, `it unpacks to more than the limit of ${UNPACKED_LIMIT_MB} MB.`);

  const workbook = await readWorkbook(bytes).catch(() => Promise.reject(unreadable()));
  const sheets = workbook.map(({ sheet, data }) => ({
    name: sheet,
    rows: data
      .map((cells, i) => ({
        line: i + 1,
        cells: cells.map((cell) => (cell instanceof Date ? "a date" : String(cell ?? "").trim())),
      }))
      .filter(({ cells }) => cells.some(Boolean)),
  }));
  if (asked === undefined) return sheets;
  const chosen = sheets.find((sheet) => sheet.name.toLowerCase() === asked.toLowerCase()) ?? sheets[Number(asked) - 1];
  if (!chosen)
    throw badFile(
      name,
      undefined,
      `it has no sheet ${quote(asked)}. For --sheet it has ${sheets.map((sheet) => quote(sheet.name)).join(", ")}.`,
    );
  return [chosen];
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
