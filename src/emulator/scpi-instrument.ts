import { parseDecimal } from "../../common/numbers.ts";
import { headerMatcher, parseMessage } from "../../drivers/scpi/headers.ts";
import { FREQUENCY_UNITS } from "../rf/units.ts";
import type { Responder } from "./server.ts";

type Reply = string | number | Buffer | undefined;
// biome-ignore lint/suspicious/noConfusingVoidType: a setting's handler returns nothing
type Handler = (args: string[]) => Reply | void | Promise<Reply | void>;

const ERROR_TEXTS = {
  [-104]: "Data type error",
  [-109]: "Missing parameter",
  [-113]: "Undefined header",
  [-114]: "Header suffix out of range",
  [-221]: "Settings conflict",
  [-222]: "Data out of range",
  [-224]: "Illegal parameter value",
  [-230]: "Data corrupt or stale",
  [-350]: "Queue overflow",
} as const;
const QUEUE_LENGTH = 30;

/** What a handler throws to put an entry in the error queue. */
export class ScpiError extends Error {
  readonly entry: string;

  constructor(code: keyof typeof ERROR_TEXTS) {
    super(ERROR_TEXTS[code]);
    this.entry = `${code},"${ERROR_TEXTS[code]}"`;
  }
}

/** What all SCPI instruments share: header matching, common commands, the error queue and data formats. */
export class ScpiInstrument {
  private readonly handlers: { match: (header: string) => number[] | undefined; handle: Handler }[] = [];
  private readonly errors: string[] = [];
  private readonly data = { format: "ASC,0", order: "NORM" };

  constructor(identity: string) {
    this.on("SYSTem:ERRor[:NEXT]?", () => this.errors.shift() ?? '+0,"No error"');
    this.on("*IDN?", () => identity);
    this.on("*CLS", () => void this.errors.splice(0));
  }

  readonly respond: Responder = async (message) => {
    const replies: Buffer[] = [];
    try {
      for (const { header, args } of parseMessage(message)) {
        const reply = await this.handlerOf(header)(args);
        if (reply !== undefined) replies.push(Buffer.from(replies.length > 0 ? ";" : ""), toBytes(reply));
      }
    } catch (error) {
      if (!(error instanceof ScpiError)) throw error;
      if (this.errors.length < QUEUE_LENGTH) this.errors.push(error.entry);
      else this.errors[QUEUE_LENGTH - 1] = new ScpiError(-350).entry;
    }
    return replies.length > 0 ? Buffer.concat([...replies, Buffer.from("\n")]) : undefined;
  };

  on(pattern: string, handle: Handler): void {
    this.handlers.push({ match: headerMatcher(pattern), handle });
  }

  /** A number with its query. `limits` are what MIN and MAX mean. */
  number<Key extends string>(
    pattern: string,
    state: Record<Key, number>,
    key: Key,
    limits: () => readonly [min: number, max: number],
    afterwards?: () => void,
  ): void {
    const limit = (word = ""): number | undefined =>
      limits()[[/^MIN(IMUM)?$/i, /^MAX(IMUM)?$/i].findIndex((form) => form.test(word))];
    this.on(`${pattern}?`, ([word]) => limit(word) ?? state[key]);
    this.on(pattern, ([text]) => {
      const value = limit(required(text)) ?? numberOf(text);
      if (value < limits()[0] || value > limits()[1]) throw new ScpiError(-222);
      state[key] = value;
      afterwards?.();
    });
  }

  switch<Key extends string>(pattern: string, state: Record<Key, boolean>, key: Key): void {
    this.on(`${pattern}?`, () => (state[key] ? "1" : "0"));
    this.on(pattern, ([text]) => {
      state[key] = ["ON", "1"].includes(choiceOf(text, ["ON", "OFF", "1", "0"]));
    });
  }

  /** One of `words`, written as a manual writes them. The state holds the short form. */
  choice<Key extends string>(pattern: string, state: Record<Key, string>, key: Key, words: readonly string[]): void {
    this.on(`${pattern}?`, () => state[key]);
    this.on(pattern, ([text]) => {
      state[key] = choiceOf(text, words);
    });
  }

  /** `FORM` and `FORM:BORD`, which `trace` then follows. */
  dataFormats(): void {
    this.choice("FORMat:BORDer", this.data, "order", ["NORMal", "SWAPped"]);
    this.on("FORMat[:TRACe][:DATA]?", () => this.data.format.replace(",", ",+"));
    this.on("FORMat[:TRACe][:DATA]", ([kind, width = "32"]) => {
      const real = choiceOf(kind, ["ASCii", "REAL"]) === "REAL";
      this.data.format = real ? `REAL,${choiceOf(width.replace("+", ""), ["32", "64"])}` : "ASC,0";
    });
  }

  trace(values: readonly number[]): string | Buffer {
    if (this.data.format.startsWith("ASC")) return values.map((value) => value.toExponential(11)).join(",");
    const wide = this.data.format.endsWith("64");
    const size = wide ? 8 : 4;
    const bytes = Buffer.alloc(size * values.length);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    values.forEach((value, i) => {
      view[wide ? "setFloat64" : "setFloat32"](size * i, value, this.data.order === "SWAP");
    });
    return Buffer.concat([Buffer.from(`#${String(bytes.length).length}${bytes.length}`), bytes]);
  }

  private handlerOf(header: string): Handler {
    for (const { match, handle } of this.handlers) {
      const suffixes = match(header);
      if (suffixes?.some((suffix) => suffix !== 1)) throw new ScpiError(-114);
      if (suffixes) return handle;
    }
    throw new ScpiError(-113);
  }
}

export function required(text: string | undefined): string {
  if (text === undefined) throw new ScpiError(-109);
  return text;
}

/** The short form of the word that was meant. */
export function choiceOf(text: string | undefined, words: readonly string[]): string {
  const typed = required(text).toUpperCase();
  const short = (word: string): string => word.replace(/[a-z]+/, "");
  const word = words.find((each) => each.toUpperCase() === typed || short(each) === typed);
  if (word === undefined) throw new ScpiError(-224);
  return short(word);
}

function numberOf(text: string): number {
  const unit = /(?:[kmg]?hz|dbm?|s)$/i.exec(text)?.[0] ?? "";
  const value = parseDecimal(text.slice(0, text.length - unit.length).trim());
  if (value === undefined) throw new ScpiError(-104);
  return value * (FREQUENCY_UNITS.get(unit.toLowerCase()) ?? 1);
}

function toBytes(reply: string | number | Buffer): Buffer {
  if (typeof reply !== "number") return Buffer.from(reply);
  const text = Number.isInteger(reply) && Math.abs(reply) < 1e6 ? String(reply) : reply.toExponential(13).toUpperCase();
  return Buffer.from(reply < 0 ? text : `+${text}`);
}
