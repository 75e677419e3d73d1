import { parseDecimal } from "../../common/numbers.ts";
import { headerMatcher, parseMessage } from "../../drivers/scpi/headers.ts";
import { FREQUENCY_UNITS } from "../rf/units.ts";
import type { EmulatedInstrument } from "./instrument.ts";

type Reply = string | number | Buffer | undefined;
// biome-ignore lint/suspicious/noConfusingVoidType: a setting's handler returns nothing
type Handler = (args: string[], suffix: number) => Reply | void | Promise<Reply | void>;

const ERROR_TEXTS = {
  [-104]: "Data type error",
  [-109]: "Missing parameter",
  [-110]: "Command header error",
  [-113]: "Undefined header",
  [-114]: "Header suffix out of range",
  [-211]: "Trigger ignored",
  [-213]: "Init ignored",
  [-221]: "Settings conflict",
  [-222]: "Data out of range",
  [-224]: "Illegal parameter value",
  [-230]: "Data corrupt or stale",
  [-300]: "Device-specific error;output unleveled",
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
export class ScpiInstrument implements EmulatedInstrument {
  private readonly handlers: { match: (header: string) => number[] | undefined; handle: Handler; numbered: boolean }[] =
    [];
  private readonly errors: string[] = [];
  private readonly data = { format: "ASC,0", order: "NORM" };

  constructor(identity: string) {
    this.on("SYSTem:ERRor[:NEXT]?", () => this.errors.shift() ?? '+0,"No error"');
    this.on("*IDN?", () => identity);
    this.on("*CLS", () => void this.errors.splice(0));
  }

  async respond(message: string): Promise<Buffer | undefined> {
    const replies: Buffer[] = [];
    try {
      for (const { header, args } of parseMessage(message)) {
        const reply = await this.obey(header, args);
        if (reply !== undefined) replies.push(Buffer.from(replies.length > 0 ? ";" : ""), toBytes(reply));
      }
    } catch (error) {
      if (!(error instanceof ScpiError)) throw error;
      this.report(error);
    }
    return replies.length > 0 ? Buffer.concat([...replies, Buffer.from("\n")]) : undefined;
  }

  /** Puts an entry in the error queue. */
  report(error: ScpiError): void {
    if (this.errors.length < QUEUE_LENGTH) this.errors.push(error.entry);
    else this.errors[QUEUE_LENGTH - 1] = new ScpiError(-350).entry;
  }

  /** Every suffix must be 1, except that a `numbered` command's last is passed to its handler. */
  on(pattern: string, handle: Handler, { numbered = false } = {}): void {
    this.handlers.push({ match: headerMatcher(pattern), handle, numbered });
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

  /** `FORM` and `FORM:BORD`, which `trace` then follows. An ENA's words are REAL, of 64 bits, and REAL32. */
  dataFormats({ order = "NORM", settableOrder = true, enaWords = false } = {}): void {
    this.data.order = order;
    if (settableOrder) this.choice("FORMat:BORDer", this.data, "order", ["NORMal", "SWAPped"]);
    const formats = Object.entries({ ASC: "ASC,0", REAL: "REAL,64", REAL32: "REAL,32" });
    this.on("FORMat[:TRACe][:DATA]?", () =>
      enaWords ? formats.find(([, format]) => format === this.data.format)?.[0] : this.data.format.replace(",", ",+"),
    );
    this.on("FORMat[:TRACe][:DATA]", ([text, width]) => {
      const kind = choiceOf(text, ["ASCii", "REAL", ...(enaWords ? ["REAL32"] : [])]);
      if (enaWords && width !== undefined) throw new ScpiError(-224);
      if (enaWords || kind === "ASC") this.data.format = Object.fromEntries(formats)[kind];
      else this.data.format = `REAL,${choiceOf((width ?? "32").replace("+", ""), ["32", "64"])}`;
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

  private obey(header: string, args: string[]): ReturnType<Handler> {
    for (const { match, handle, numbered } of this.handlers) {
      const suffixes = match(header);
      if (suffixes?.slice(0, numbered ? -1 : undefined).some((suffix) => suffix !== 1)) throw new ScpiError(-114);
      if (suffixes) return handle(args, suffixes.at(-1) ?? 1);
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
