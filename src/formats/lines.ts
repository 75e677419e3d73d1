import { quote } from "../../common/errors.ts";
import { parseDecimal } from "../../common/numbers.ts";
import { plainMinus } from "../rf/units.ts";
import { badFile } from "./text.ts";

/** Far above a sphere at 1° and eleven frequencies, or a four-port sweep of 100,001 points. */
const MAX_POINTS = 2_000_000;

export function checkPointCount(count: number, name: string, line?: number): void {
  if (!(count <= MAX_POINTS))
    throw badFile(name, line, `it has about ${count} points, and the limit is ${MAX_POINTS}.`);
}

/** A file of countless short lines is refused before it is split. */
export function checkLineCount(content: string | Buffer, name: string): void {
  const nextEnd = (from: number): number =>
    typeof content === "string" ? content.indexOf("\n", from) : content.indexOf(0x0a, from);
  let count = 0;
  for (let at = nextEnd(0); at >= 0 && count <= 2 * MAX_POINTS; at = nextEnd(at + 1)) count++;
  if (count > 2 * MAX_POINTS) throw badFile(name, undefined, `it has more lines than the limit of ${2 * MAX_POINTS}.`);
}

export function linesOf(text: string, name: string): string[] {
  checkLineCount(text, name);
  return text.split("\n");
}

/** A line's numbers, parted by spaces or semicolons; or by commas, unless they can only be decimal commas. */
export function numbersIn(content: string, name: string, line: number): number[] {
  const decimalCommas = !content.includes(".") && /[^\s,][\s;]+[^\s,]/.test(content.replace(/\s\s+/g, " "));
  return content
    .split(decimalCommas ? /[\s;]+/ : /[\s;,]+/)
    .filter((word) => word !== "")
    .map((word) => {
      const value = parseDecimal(word) ?? parseDecimal(plainMinus(word).replace(",", "."));
      if (value === undefined) throw badFile(name, line, `${quote(word)} is not a number.`);
      return value;
    });
}

/** Walks the lines of a file whose layout is fixed. Blank lines and comments are passed over. */
export class LineReader {
  readonly name: string;
  /** Of the line that was taken last, from 1. */
  line = 0;
  private readonly lines: readonly string[];
  private readonly comment?: string;

  constructor(text: string, name: string, comment?: string) {
    this.lines = linesOf(text, name);
    this.name = name;
    this.comment = comment;
  }

  peek(): string | undefined {
    return this.lines[this.nextIndex()]?.trim();
  }

  /** `what` says what should be there. */
  text(what: string): string {
    const index = this.nextIndex();
    if (index === this.lines.length) throw this.error(`the file ends here, before ${what}. Was it cut short?`);
    this.line = index + 1;
    return this.lines[index].trim();
  }

  numbers(count: number, what: string): number[] {
    const numbers = numbersIn(this.text(what), this.name, this.line);
    if (numbers.length !== count)
      throw this.error(`${what} has ${count} numbers, and this line has ${numbers.length}.`);
    return numbers;
  }

  /** Refuses a count that the file states, unless it is a whole number from 1 to the limit. */
  count(value: number): number {
    if (!(Number.isInteger(value) && value >= 1)) throw this.error(`${value} is not a count.`);
    checkPointCount(value, this.name, this.line);
    return value;
  }

  end(): void {
    if (this.peek() === undefined) return;
    this.text("");
    throw this.error("there is more data than the file's header says.");
  }

  error(problem: string): Error {
    return badFile(this.name, Math.max(1, this.line), problem);
  }

  private nextIndex(): number {
    const isSkipped = (text: string): boolean =>
      text === "" || (this.comment !== undefined && text.startsWith(this.comment));
    let index = this.line;
    while (index < this.lines.length && isSkipped(this.lines[index].trim())) index++;
    return index;
  }
}
