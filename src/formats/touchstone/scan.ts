import { quote } from "../../../common/errors.ts";
import { parseDecimal } from "../../../common/numbers.ts";
import { FREQUENCY_UNITS, plainMinus } from "../../rf/units.ts";
import { checkLineCount } from "../lines.ts";
import { NumberLines } from "../number-lines.ts";
import { badFile } from "../text.ts";

export interface OptionLine {
  hertzPerUnit: number;
  parameter: string;
  format: string;
  /** Empty where the line has no R. */
  ohms: number[];
}

export interface Scan {
  readonly options: OptionLine;
  /** Version 2's, in small letters, each with the words that follow it up to the next keyword. */
  readonly keywords: ReadonlyMap<string, { line: number; words: string[] }>;
  readonly data: NumberLines;
  readonly noise: NumberLines;
  /** The distinct numbers of HFSS's "Port Impedance" comments. */
  readonly impedances: ReadonlySet<string>;
  readonly emulated: boolean;
}

const KEYWORDS = [
  ...["version", "number of ports", "two-port data order", "number of frequencies", "number of noise frequencies"],
  ...["reference", "matrix format", "begin information", "end information", "network data", "noise data", "end"],
];

/** Sorts a file's lines into its option line, its keywords and its numbers. */
export function scan(bytes: Buffer, name: string): Scan {
  const keywords = new Map<string, { line: number; words: string[] }>();
  // A first guess at the count of numbers saves most regrowing.
  const [data, noise] = [new NumberLines(bytes.length >> 3), new NumberLines()];
  let options: OptionLine | undefined;
  let section = "";
  let emulated = false;
  const impedances = new Set<string>();
  checkLineCount(bytes, name);
  for (let line = 1, from = 0, to = 0; from < bytes.length; line++, from = to + 1) {
    to = bytes.indexOf(0x0a, from);
    if (to < 0) to = bytes.length;
    if (options && (section === "" || section === "network data") && data.addPlain(line, bytes, from, to)) continue;
    const whole = bytes.toString("utf8", from, to);
    const comment = whole.indexOf("!");
    const content = (comment < 0 ? whole : whole.slice(0, comment)).trim();
    const impedance = comment < 0 ? undefined : /^! *port impedance(.*)/i.exec(whole.trim())?.[1];
    if (impedance !== undefined) impedances.add(impedance.trim().split(/\s+/).map(Number).join(" "));
    emulated ||= whole.startsWith("! EMULATED:");
    if (content === "") continue;
    const bracketed = content[0] === "[" ? /^\[([^\]]*)\](.*)/.exec(content) : null;
    const keyword = bracketed?.[1]
      .trim()
      .toLowerCase()
      .replace(/[\s_]+/g, " ");
    if (section === "begin information" && keyword !== "end information") continue;
    if (section === "end") throw badFile(name, line, "only comments may follow [End].");
    if (keyword !== undefined) {
      if (keyword === "mixed-mode order")
        throw badFile(name, line, "the file holds mixed-mode parameters. Save it as single-ended ones.");
      if (!KEYWORDS.includes(keyword)) throw badFile(name, line, `${quote(content)} is not a Touchstone keyword.`);
      if (keywords.has(keyword)) throw badFile(name, line, `${quote(content)} comes twice.`);
      keywords.set(keyword, { line, words: bracketed?.[2].toLowerCase().match(/\S+/g) ?? [] });
      section = keyword;
    } else if (content[0] === "#") options ??= parseOptions(content, name, line);
    else if (!options)
      throw badFile(name, line, `${quote(content)} comes before the option line, such as "# GHz S RI R 50".`);
    else if (section === "reference") for (const word of content.split(/\s+/)) keywords.get(section)?.words.push(word);
    else if (section === "" || section.endsWith(" data"))
      (section === "noise data" ? noise : data).add(line, numbersOf(content, name, line));
    else throw badFile(name, line, `${quote(content)} comes before [Network Data].`);
  }
  if (!options || data.size === 0) throw badFile(name, undefined, "the file holds no S-parameters.");
  return { options, keywords, data, noise, impedances, emulated };
}

function numbersOf(content: string, name: string, line: number): number[] {
  // Analyzers set to some languages write decimal commas. A line that has points too is not guessed at.
  return content.split(/\s+/).map((word) => {
    // Some programs write this for a zero in decibels. Anywhere else, it is refused as out of range.
    if (/^-inf(?:inity)?$/i.test(word)) return -Infinity;
    const value = parseDecimal(plainMinus(content.includes(".") ? word : word.replace(",", ".")));
    if (value === undefined) throw badFile(name, line, `${quote(word)} is not a number.`);
    return value;
  });
}

function parseOptions(content: string, name: string, line: number): OptionLine {
  const options: OptionLine = { hertzPerUnit: 1e9, parameter: "s", format: "ma", ohms: [] };
  let afterR = false;
  for (const word of content
    .slice(1)
    .toLowerCase()
    .replace(/\br(?=\d)/, "r ")
    .replace(/ohms?\b/, "")
    .match(/\S+/g) ?? []) {
    const ohms: number | undefined = afterR ? parseDecimal(word.replace(",", ".")) : undefined;
    if (ohms !== undefined && ohms > 0) options.ohms.push(ohms);
    else if (FREQUENCY_UNITS.has(word)) options.hertzPerUnit = FREQUENCY_UNITS.get(word) ?? 1;
    else if (/^(?:ri|ma|db)$/.test(word)) options.format = word;
    else if (/^[syzhg]$/.test(word)) options.parameter = word;
    else if (word !== "r")
      throw badFile(name, line, `${quote(word)} does not belong in an option line such as "# GHz S RI R 50".`);
    afterR = word === "r" || ohms !== undefined;
  }
  return options;
}
