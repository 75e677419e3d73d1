import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { AnechoicError, printable } from "../../common/errors.ts";
import { readBytes, SETTINGS_FILE_LIMIT_BYTES } from "./files.ts";

/** The error for a file's content. Lines count from 1. */
export function badFile(name: string, line: number | undefined, problem: string): AnechoicError {
  return new AnechoicError("bad-file", `${printable(name)}${line === undefined ? "" : `, line ${line}`}: ${problem}`);
}

/** Every text file passes through here. Whatever its encoding and line ends, the result has no mark and ends lines in LF. */
export function decodeText(bytes: Buffer, name: string): string {
  if (["PK\x03\x04", "\xd0\xcf\x11\xe0"].includes(bytes.toString("latin1", 0, 4))) {
    throw badFile(name, undefined, "this kind of workbook is not read here. Save the sheet as CSV.");
  }
  const encoding = encodingOf(bytes);
  const decoded = withoutPadding(
    encoding === "ascii" ? bytes.toString("latin1") : iconv.decode(bytes, encoding),
  ).replaceAll("\ufeff", "");
  const lines = decoded.includes("\r") ? decoded.replace(/\r\r?\n|\r/g, "\n") : decoded;
  // Text that was pasted from a page or a chat brings no-break spaces and code fences.
  const text = (lines.includes("```") ? lines.replace(/^```\w*$/gm, "") : lines).replaceAll("\u00a0", " ");
  if (text.includes("\0")) throw badFile(name, undefined, "this is not a text file.");
  if (text.trim() === "") throw badFile(name, undefined, "the file is empty.");
  return text;
}

export function readSettingsText(path: string): string {
  return decodeText(readBytes(path, SETTINGS_FILE_LIMIT_BYTES), path);
}

function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") return "utf-32";
  // Without a mark, UTF-16 shows as a zero in every other byte of ASCII text.
  if (mark.startsWith("fffe") || /^(?:(?!00)..00){2}$/.test(mark)) return "utf-16le";
  if (mark.startsWith("feff") || /^(?:00(?!00)..){2}$/.test(mark)) return "utf-16be";
  if (isAscii(bytes)) return "ascii";
  // Only comments and unit signs lie outside ASCII, so the choice of code page changes no number.
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** Old instruments end a file with Ctrl-Z, or fill its last sector with zeros. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === "\0" || text[end - 1] === "\x1a")) end--;
  return text.slice(0, end);
}

/** Whether decoding would change nothing but CR LF line ends. */
export function isPlainAscii(bytes: Buffer): boolean {
  const firstCr = bytes.indexOf(0x0d);
  return (
    isAscii(bytes) &&
    [0x00, 0x1a, 0x60].every((byte) => !bytes.includes(byte)) &&
    (firstCr < 0 || bytes[firstCr + 1] === 0x0a)
  );
}
