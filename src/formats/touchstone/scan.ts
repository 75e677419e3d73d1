import { quote } from "../../../common/errors.ts";
import { parseDecimal } from "../../../common/numbers.ts";
import { FREQUENCY_UNITS, plainMinus } from "../../rf/units.ts";
import { linesOf } from "../lines.ts";
import { badFile } from "../text.ts";

export interface OptionLine {
  hertzPerUnit: number;
  parameter: string;
  format: string;
  /** Empty where the line has no R. */
  ohms: number[];
}

export interface DataLine {
  readonly line: number;
  readonly numbers: number[];
}

export interface Scan {
  readonly options: OptionLine;
  /** Version 2's, in small letters, each with the words that follow it up to the next keyword. */
  readonly keywords: ReadonlyMap<string, { line: number; words: string[] }>;
  readonly data: readonly DataLine[];
  readonly noise: readonly DataLine[];
}

const KEYWORDS = [
  ...["version", "number of ports", "two-port data order", "number of frequencies", "number of noise frequencies"],
  ...["reference", "matrix format", "begin information", "end information", "network data", "noise data", "end"],
];
const PLAIN_NUMBERS = /^[-+.\deE \t]*$/;

/** Sorts a file's lines into its option line, its keywords and its numbers. */
export function scan(text: string, name: string): Scan {
  const keywords = new Map<string, { line: number; words: string[] }>();
  const [data, noise]: DataLine[][] = [[], []];
  let options: OptionLine | undefined;
  let section = "";
  for (const [i, whole] of linesOf(text, name).entries()) {
    const line = i + 1;
    const comment = whole.indexOf("!");
    const content = (comment < 0 ? whole : whole.slice(0, comment)).trim();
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
      (section === "noise data" ? noise : data).push({ line, numbers: numbersOf(content, name, line) });
    else throw badFile(name, line, `${quote(content)} comes before [Network Data].`);
  }
  if (!options || data.length === 0) throw badFile(name, undefined, "the file holds no S-parameters.");
  return { options, keywords, data, noise };
}

function numbersOf(content: string, name: string, line: number): number[] {
  const words = content.split(/\s+/);
  // Nearly every line takes this way, which spares each word a pattern match of its own.
  const quick = PLAIN_NUMBERS.test(content) ? words.map(Number) : undefined;
  if (quick?.every(Number.isFinite)) return quick;
  // Analyzers set to some languages write decimal commas. A line that has points too is not guessed at.
  return words.map((word) => {
    const value = parseDecimal(plainMinus(content.includes(".") ? word : word.replace(",", ".")));
    if (value === undefined) throw badFile(name, line, `${quote(word)} is not a number.`);
    return value;
  });
}

function parseOptions(content: string, name: string, line: number): OptionLine {
  const options: OptionLine = { hertzPerUnit: 1e9, parameter: "s", format: "ma", ohms: [] };
  let afterR = false;
  for (const word of content.slice(1).toLowerCase().match(/\S+/g) ?? []) {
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
