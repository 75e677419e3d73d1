/** What kind of thing went wrong. Scripts may rely on these codes: they are never renamed. */
export type ErrorCode =
  | "bad-argument"
  | "bad-file"
  | "file-access"
  | "out-of-range"
  | "not-found"
  | "database"
  | "busy"
  | "connection"
  | "timeout"
  | "instrument"
  | "motion"
  | "interrupted"
  | "bench-changed"
  | "unexplained-readings";

/** Every failure that anechoic foresees. The message says what happened, where, and what to do next. */
export class AnechoicError extends Error {
  override readonly name = "AnechoicError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of one of our errors, of a system error (`ENOENT`) or of an SQLite error (`SQLITE_FULL`). */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Quotes outside text for a message: short, and with no control character that a terminal would obey. */
export function quote(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 60)}…` : text)}"`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
