import { quote } from "../../common/errors.ts";
import type { Measurement } from "../rf/measurement.ts";
import { DATA_FILE_LIMIT_BYTES, readBytes } from "./files.ts";
import { type Row, rowsOfText } from "./grid.ts";
import { parseJson } from "./measurement-json.ts";
import { parseNetworkTable } from "./network-table.ts";
import { looksLikeCstText, looksLikeFfs, parseCstText, parseFfs } from "./patterns/cst.ts";
import { looksLikeFfd, parseFfd } from "./patterns/ffd.ts";
import { findPatternTable, hasNamedHeader } from "./patterns/find-table.ts";
import { looksLikeGrasp, parseGrasp } from "./patterns/grasp.ts";
import { looksLikeMsi, parseMsi } from "./patterns/msi.ts";
import { parsePatternTable } from "./patterns/pattern-table.ts";
import type { ReadOptions } from "./read-options.ts";
import { badFile, decodeText, isPlainAscii } from "./text.ts";
import { looksLikeTouchstone, parseTouchstone } from "./touchstone/read.ts";
import { looksLikeWorkbook, readSheets } from "./xlsx.ts";

/** A file's content, with the bytes that it came from. */
export interface MeasurementFile {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly measurement: Measurement;
}

type Format = [
  recognises: (head: string, name: string) => boolean,
  parse: (text: string, name: string, options: ReadOptions) => Measurement,
];

const FORMATS: readonly Format[] = [
  [(head) => /^\{\s*"/.test(head.trimStart()), (text, name, { frequencyHz }) => parseJson(text, name, frequencyHz)],
  [looksLikeCstText, parseCstText],
  [looksLikeMsi, parseMsi],
  [looksLikeTouchstone, (text, name) => parseTouchstone(Buffer.from(text), name)],
  [looksLikeFfs, parseFfs],
  [looksLikeFfd, parseFfd],
  [looksLikeGrasp, parseGrasp],
];
/** A format shows within this many characters. */
const HEAD_LENGTH = 20_000;
const UNKNOWN = "this is no table of angles and levels, nor a Touchstone, MSI, CST, HFSS or GRASP file.";

/** The format follows the content, and the name only where the content does not tell. */
export async function parseMeasurement(
  content: Uint8Array,
  name: string,
  options: ReadOptions = {},
): Promise<Measurement> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (looksLikeWorkbook(bytes)) return parseWorkbook(bytes, name, options);
  // The largest files are Touchstone in plain ASCII, which is read without a copy as text.
  const start = isPlainAscii(bytes) ? bytes.toString("latin1", 0, HEAD_LENGTH).replaceAll("\r", "") : "";
  if (start.trim() !== "" && formatOf(start, name)?.[0] === looksLikeTouchstone) return parseTouchstone(bytes, name);
  const text = decodeText(bytes, name);
  const format = formatOf(text.slice(0, HEAD_LENGTH), name);
  const measurement = format ? format[1](text, name, options) : parseRows(rowsOfText(text, name), name, options);
  if (!measurement) throw badFile(name, undefined, UNKNOWN);
  return measurement;
}

function formatOf(head: string, name: string): Format | undefined {
  return FORMATS.find(([recognises]) => recognises(head, "")) ?? FORMATS.find(([recognises]) => recognises(head, name));
}

function parseRows(rows: readonly Row[], name: string, options: ReadOptions): Measurement | undefined {
  const network = parseNetworkTable(rows, name);
  const found = network ? undefined : findPatternTable(rows, name, options);
  return found ? parsePatternTable(found, options) : network;
}

/** The first sheet with a header that names an angle, or else the first with a table of numbers. */
async function parseWorkbook(bytes: Buffer, name: string, options: ReadOptions): Promise<Measurement> {
  const { sheets, notes } = await readSheets(bytes, name, options.sheet);
  for (const sheet of [...sheets.filter(({ rows }) => hasNamedHeader(rows)), ...sheets]) {
    const measurement = parseRows(sheet.rows, `${name}, sheet ${quote(sheet.name)}`, options);
    const others = sheets.filter((other) => other !== sheet && other.name !== "About" && other.rows.length > 0);
    const note = others.length > 0 ? [`This is the sheet ${quote(sheet.name)}. Choose another with --sheet.`] : [];
    if (measurement) return { ...measurement, notes: [...note, ...notes, ...(measurement.notes ?? [])] };
  }
  throw badFile(name, undefined, "no sheet has a table of angles and levels.");
}

export async function openMeasurementFile(path: string, options?: ReadOptions): Promise<MeasurementFile> {
  const bytes = readBytes(path, DATA_FILE_LIMIT_BYTES);
  return { path, bytes, measurement: await parseMeasurement(bytes, path, options) };
}

/** Reads a pattern or S-parameters in any format that anechoic knows. Its `notes` say what was chosen or assumed. */
export async function readMeasurement(path: string, options?: ReadOptions): Promise<Measurement> {
  return (await openMeasurementFile(path, options)).measurement;
}
