import { extname } from "node:path";
import { AnechoicError, printable } from "../../common/errors.ts";
import type { Measurement } from "../rf/measurement.ts";
import { DATA_FILE_LIMIT_BYTES, readBytes, writeWhole } from "./files.ts";
import { formatPatternCsv, parsePatternCsv } from "./pattern-csv.ts";
import { badFile, decodeText } from "./text.ts";
import { formatTouchstone, looksLikeTouchstone, parseTouchstone } from "./touchstone.ts";

/** A file's content, with the bytes that it came from. */
export interface MeasurementFile {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly measurement: Measurement;
}

/** The format follows the content. */
export function parseMeasurement(bytes: Uint8Array, name: string): Measurement {
  const text = decodeText(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), name);
  const touchstone = looksLikeTouchstone(text, name);
  // A Touchstone comment may well name frequency and angle, so it must not be taken for a pattern's header.
  const pattern = parsePatternCsv(touchstone ? text.replace(/!.*/g, "") : text, name);
  if (pattern) return pattern;
  if (touchstone) return parseTouchstone(text, name);
  throw badFile(
    name,
    undefined,
    "this is neither a pattern CSV (a header of frequency_ghz, angle_deg, then gain_dbi or level_db) " +
      'nor Touchstone 1 (an option line such as "# GHz S RI R 50").',
  );
}

export function openMeasurementFile(path: string): MeasurementFile {
  const bytes = readBytes(path, DATA_FILE_LIMIT_BYTES);
  return { path, bytes, measurement: parseMeasurement(bytes, path) };
}

/** Reads a pattern CSV or a Touchstone 1 file. */
export function readMeasurement(path: string): Measurement {
  return openMeasurementFile(path).measurement;
}

/** Writes a pattern as `.csv`, or a network as Touchstone 1 (`.s2p` for two ports). */
export function writeMeasurement(path: string, measurement: Measurement): void {
  const [what, extension] =
    measurement.kind === "pattern"
      ? ["A pattern", ".csv"]
      : [`A ${measurement.s.length}-port network`, `.s${measurement.s.length}p`];
  if (extname(path).toLowerCase() !== extension) {
    throw new AnechoicError(
      "bad-argument",
      `${what} is written as ${extension}, and ${printable(path)} ends otherwise.`,
    );
  }
  writeWhole(path, measurement.kind === "pattern" ? formatPatternCsv(measurement) : formatTouchstone(measurement));
}
