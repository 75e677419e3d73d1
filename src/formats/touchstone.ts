import { quote } from "../../common/errors.ts";
import { parseDecimal, tidy } from "../../common/numbers.ts";
import { type Complex, complex, polar } from "../rf/complex.ts";
import type { Network } from "../rf/network.ts";
import { dbToField, FREQUENCY_UNITS, formatFrequency, plainMinus, toRadians } from "../rf/units.ts";
import { badFile } from "./text.ts";

const MAX_PORTS = 32;
const EMULATED_MARK = "! EMULATED: these values come from an emulated chamber, not from hardware";
const NOISE_ROW_SIZE = 5;

const PAIR_FORMATS: ReadonlyMap<string, (a: number, b: number) => Complex> = new Map([
  ["ri", (re, im) => complex(re, im)],
  ["ma", (size, angleDeg) => polar(size, toRadians(angleDeg))],
  ["db", (levelDb, angleDeg) => polar(dbToField(levelDb), toRadians(angleDeg))],
]);

interface Options {
  hertzPerUnit: number;
  toComplex: (a: number, b: number) => Complex;
  ohms: number[];
}

interface Line {
  readonly line: number;
  readonly numbers: number[];
}

/** Whether the name or the first line that is no comment says Touchstone. */
export function looksLikeTouchstone(text: string, name: string): boolean {
  return (
    /\.s\d+p$/i.test(name) || /^[ \t]*(?:\[version\]|#[ \t]*(?:$|(?:[kmg]?hz|[syzhg]|ri|ma|db|r)(?:\s|$)))/im.test(text)
  );
}

/** Touchstone 1 S-parameters, of any port count. A noise block is passed over. */
export function parseTouchstone(text: string, name: string): Network {
  const { options, lines } = scan(text, name);
  const ports = portCount(lines, name);
  const size = 1 + 2 * ports * ports;
  const frequenciesHz: number[] = [];
  const s = Array.from({ length: ports }, () => Array.from({ length: ports }, (): Complex[] => []));

  for (let at = 0; at < lines.length; ) {
    const first = lines[at];
    const frequencyHz = tidy(first.numbers[0] * options.hertzPerUnit);
    const beforeHz = frequenciesHz.at(-1) ?? -Infinity;
    if (frequencyHz <= beforeHz) {
      if (ports === 2 && lines.slice(at).every(({ numbers }) => numbers.length === NOISE_ROW_SIZE)) break;
      const problem = `frequencies must rise, but ${formatFrequency(frequencyHz)} follows ${formatFrequency(beforeHz)}.`;
      throw badFile(name, first.line, problem);
    }
    if (!(frequencyHz >= 0 && frequencyHz < Infinity))
      throw badFile(name, first.line, "the frequency is out of range.");
    let numbers = lines[at++].numbers;
    // A point's first line has an odd count, for its frequency; the lines that continue it hold whole pairs.
    while (numbers.length < size && lines[at]?.numbers.length % 2 === 0) numbers = numbers.concat(lines[at++].numbers);
    if (numbers.length !== size) {
      const hint = at === lines.length && numbers.length < size ? " Was the file cut short?" : "";
      throw badFile(
        name,
        first.line,
        `a ${ports}-port point has ${size} numbers, and this has ${numbers.length}.${hint}`,
      );
    }
    frequenciesHz.push(frequencyHz);
    fileOrder(ports).forEach(([row, column], i) => {
      const value = options.toComplex(numbers[1 + 2 * i], numbers[2 + 2 * i]);
      if (!(Math.hypot(value.re, value.im) < 1e30))
        throw badFile(name, first.line, "a value is too large to be a reading.");
      s[row][column].push(value);
    });
  }

  if (options.ohms.length !== 1 && options.ohms.length !== ports) {
    throw badFile(name, undefined, `the option line gives ${options.ohms.length} resistances for ${ports} ports.`);
  }
  const referenceOhms = Array.from({ length: ports }, (_, port) => options.ohms[port] ?? options.ohms[0]);
  return { kind: "network", frequenciesHz, s, referenceOhms, emulated: /^! EMULATED:/im.test(text) };
}

export function formatTouchstone(network: Network): string {
  const ports = network.s.length;
  const ohms = new Set(network.referenceOhms).size === 1 ? [network.referenceOhms[0]] : network.referenceOhms;
  const points = network.frequenciesHz.map((frequencyHz, point) => {
    const pairs = fileOrder(ports).map(([row, column], i) => {
      const { re, im } = network.s[row][column][point];
      // From three ports on, each row starts a line, and a line holds four pairs at most.
      return `${ports > 2 && i > 0 && column % 4 === 0 ? "\n" : ""} ${re} ${im}`;
    });
    return `${frequencyHz}${pairs.join("")}\n`;
  });
  return `${network.emulated ? `${EMULATED_MARK}\n` : ""}# Hz S RI R ${ohms.join(" ")}\n${points.join("")}`;
}

/** Row by row, except that a two-port goes 11, 21, 12, 22. */
function fileOrder(ports: number): [row: number, column: number][] {
  return Array.from({ length: ports * ports }, (_, i) => {
    const [slow, fast] = [Math.floor(i / ports), i % ports];
    return ports === 2 ? [fast, slow] : [slow, fast];
  });
}

function scan(text: string, name: string): { options: Options; lines: Line[] } {
  let options: Options | undefined;
  const lines: Line[] = [];
  // Analyzers set to some languages write decimal commas. A file that has points too is not guessed at.
  const contents = text.split("\n").map((whole) => whole.split("!", 1)[0].trim());
  const hasPoints = contents.some((content) => !content.startsWith("#") && content.includes("."));
  contents.forEach((content, i) => {
    if (content === "") return;
    if (content.startsWith("[")) {
      throw badFile(name, i + 1, "this is Touchstone 2, and only version 1 is read. Save it as version 1 (.s2p).");
    }
    if (content.startsWith("#")) {
      options ??= parseOptions(content, name, i + 1);
      return;
    }
    if (!options)
      throw badFile(name, i + 1, `${quote(content)} comes before the option line, such as "# GHz S RI R 50".`);
    const numbers = content.split(/\s+/).map((word) => {
      const value = parseDecimal(word) ?? parseDecimal(plainMinus(hasPoints ? word : word.replace(",", ".")));
      if (value === undefined) throw badFile(name, i + 1, `${quote(word)} is not a number.`);
      return value;
    });
    lines.push({ line: i + 1, numbers });
  });
  if (!options || lines.length === 0) throw badFile(name, undefined, "the file holds no S-parameters.");
  const impedances = /^[ \t]*! *port impedance/im.exec(text);
  if (impedances && options.ohms.length === 0) {
    const problem =
      "these values belong to each port's own impedance. Export them renormalised, to 50 ohms for example.";
    throw badFile(name, text.slice(0, impedances.index).split("\n").length, problem);
  }
  if (options.ohms.length === 0) options.ohms.push(50);
  return { options, lines };
}

function parseOptions(content: string, name: string, line: number): Options {
  const options: Options = { hertzPerUnit: 1e9, toComplex: (size, deg) => polar(size, toRadians(deg)), ohms: [] };
  let afterR = false;
  for (const word of content.slice(1).toLowerCase().match(/\S+/g) ?? []) {
    const ohms: number | undefined = afterR ? parseDecimal(word.replace(",", ".")) : undefined;
    const [hertzPerUnit, toComplex] = [FREQUENCY_UNITS.get(word), PAIR_FORMATS.get(word)];
    if (ohms !== undefined && ohms > 0) options.ohms.push(ohms);
    else if (hertzPerUnit) options.hertzPerUnit = hertzPerUnit;
    else if (toComplex) options.toComplex = toComplex;
    else if (/^[yzhg]$/.test(word)) {
      throw badFile(name, line, `the file holds ${word.toUpperCase()}-parameters. Save it as S-parameters.`);
    } else if (word !== "s" && word !== "r") {
      throw badFile(name, line, `${quote(word)} does not belong in an option line such as "# GHz S RI R 50".`);
    }
    afterR = word === "r" || ohms !== undefined;
  }
  return options;
}

/** The name says it, or else the size of the first point does. */
function portCount(lines: readonly Line[], name: string): number {
  const named = /\.s(\d+)p$/i.exec(name);
  const next = lines.findIndex(({ numbers }, i) => i > 0 && numbers.length % 2 === 1);
  const size = (next < 0 ? lines : lines.slice(0, next)).reduce((total, { numbers }) => total + numbers.length, 0);
  const ports = named ? Number(named[1]) : Math.sqrt((size - 1) / 2);
  if (Number.isInteger(ports) && ports >= 1 && ports <= MAX_PORTS) return ports;
  const problem = named ? `${ports} ports are named` : `the first point has ${size} numbers, which fit no port count`;
  throw badFile(name, named ? undefined : lines[0].line, `${problem}; a file has 1 to ${MAX_PORTS} ports.`);
}
