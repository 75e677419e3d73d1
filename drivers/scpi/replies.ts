import { parseDecimal } from "../../common/numbers.ts";
import type { Identity } from "../instruments.ts";

/** SCPI writes "not a number" as 9.91E37 and infinity as 9.9E37; 32-bit floats keep neither exactly. */
export function isReading(value: number): boolean {
  return Math.abs(value) < 9e37;
}

/** Undefined for anything but a reading. */
export function parseReading(reply: string): number | undefined {
  const value = parseDecimal(reply.trim());
  return value !== undefined && isReading(value) ? value : undefined;
}

export function parseIdentity(reply: string): Identity {
  const [maker, model = "", serial = "", ...rest] = reply.split(",").map((part) => part.trim());
  return { maker, model, serial, firmware: rest.join(",") };
}

export function unquote(reply: string): string {
  return /^(["'])(.*)\1$/.exec(reply.trim())?.[2] ?? reply.trim();
}

/** One entry of the error queue: `-113,"Undefined header"`. */
export function parseErrorEntry(reply: string): { code: number; text: string } | undefined {
  const entry = /^([+-]?\d+) *,(.*)$/.exec(reply);
  return entry ? { code: Number(entry[1]) + 0, text: unquote(entry[2]) } : undefined;
}

/** A block of big-endian 64-bit floats. Undefined if the bytes do not divide evenly. */
export function parseDoubles(block: Uint8Array): number[] | undefined {
  if (block.length % 8 !== 0) return undefined;
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  return Array.from({ length: block.length / 8 }, (_, i) => view.getFloat64(8 * i));
}
