import { parseDecimal, tidy } from "../../../common/numbers.ts";
import { type Complex, complex, polar } from "../../rf/complex.ts";
import type { Network } from "../../rf/network.ts";
import { hybridToS } from "../../rf/parameters.ts";
import { dbToField, formatFrequency, toRadians } from "../../rf/units.ts";
import { checkPointCount } from "../lines.ts";
import type { NumberLines } from "../number-lines.ts";
import { badFile } from "../text.ts";
import { type Scan, scan } from "./scan.ts";

const NOISE_ROW_SIZE = 5;
const PAIR_FORMATS: Readonly<Record<string, (a: number, b: number) => Complex>> = {
  ri: complex,
  ma: (size, angleDeg) => polar(size, toRadians(angleDeg)),
  db: (levelDb, angleDeg) => polar(dbToField(levelDb), toRadians(angleDeg)),
};

interface Layout {
  readonly ports: number;
  /** Each pair's place, in the file's order. */
  readonly places: readonly (readonly [row: number, column: number])[];
  readonly mirrored: boolean;
}

/** Whether the name, or a line near the start, says Touchstone. */
export function looksLikeTouchstone(head: string, name: string): boolean {
  if (/\.(?:[syzhg]\d+p|ts)$/i.test(name)) return true;
  const [first = "", second = ""] = head
    .split("\n")
    .map((line) => line.split("!")[0].trim().toLowerCase())
    .filter(Boolean);
  if (first.startsWith("[version]")) return true;
  // A table's comment starts with "#" too.
  const words =
    first
      .slice(1)
      .replace(/\br ?[\d., ]+/, "")
      .match(/\S+/g) ?? [];
  const isOptionLine =
    first.startsWith("#") && words.every((word) => /^(?:[kmg]?hz|[syzhg]|ri|ma|db|ohms?)$/.test(word));
  return isOptionLine && /^[-+.\d]/.test(second) && second.split(/\s+/).length > 2;
}

/** Touchstone 1 and 2, as UTF-8. Other parameters are turned into S-parameters, and noise data is passed over. */
export function parseTouchstone(bytes: Buffer, name: string): Network {
  const file = scan(bytes, name);
  const { options, keywords } = file;
  const isV2 = keywords.size > 0;
  const { ports, places, mirrored } = isV2 ? layoutV2(file, name) : layoutV1(file.data, name);
  const { points, noise } = splitPoints(file, 1 + 2 * places.length, ports, name);
  checkPointCount(points.length * ports * ports, name);
  const notes = noise > 0 ? ["The file's noise data was passed over."] : [];
  const referenceOhms = references(file, ports, name, notes);

  const toComplex = PAIR_FORMATS[options.format];
  const signs = hybridSigns(options.parameter, ports, name);
  const frequenciesHz: number[] = [];
  const s = referenceOhms.map(() => referenceOhms.map(() => new Array<Complex>(points.length)));
  const { values } = file.data;
  for (let at = 0; at < points.length; at++) {
    const line = file.data.lines[points[at]];
    const start = file.data.starts[points[at]];
    const stated = values[start] * options.hertzPerUnit;
    const frequencyHz = Number.isInteger(stated) ? stated : tidy(stated);
    if (!(frequencyHz >= 0 && frequencyHz < Infinity)) throw badFile(name, line, "the frequency is out of range.");
    if (frequencyHz <= frequenciesHz[at - 1]) {
      throw badFile(
        name,
        line,
        `frequencies must rise, but ${formatFrequency(frequencyHz)} follows ${formatFrequency(frequenciesHz[at - 1])}.`,
      );
    }
    frequenciesHz.push(frequencyHz);
    for (let i = 0; i < places.length; i++) {
      const row = places[i][0];
      const column = places[i][1];
      const value = toComplex(values[start + 1 + 2 * i], values[start + 2 + 2 * i]);
      if (!(Math.abs(value.re) + Math.abs(value.im) < 1e30))
        throw badFile(name, line, "a value is too large to be a reading.");
      s[row][column][at] = value;
      if (mirrored) s[column][row][at] = value;
    }
    if (!signs) continue;
    // Version 1 stores these already divided by the references.
    const converted = hybridToS(
      s.map((row) => row.map((trace) => trace[at])),
      signs,
      isV2 ? referenceOhms : undefined,
    );
    if (!converted) throw badFile(name, line, "these values have no S-parameters.");
    for (const [row, across] of converted.entries())
      for (const [column, value] of across.entries()) s[row][column][at] = value;
  }
  return {
    kind: "network",
    frequenciesHz,
    s,
    referenceOhms,
    emulated: file.emulated,
    notes,
  };
}

/** Row by row, or for a two-port in the order 11, 21, 12, 22 if `byColumn`. */
export function fullOrder(ports: number, byColumn: boolean): [row: number, column: number][] {
  return Array.from({ length: ports * ports }, (_, i) =>
    byColumn ? [i % ports, Math.floor(i / ports)] : [Math.floor(i / ports), i % ports],
  );
}

function checkPorts(ports: number, data: NumberLines, name: string, line?: number): void {
  if (!(Number.isInteger(ports) && ports >= 1))
    throw badFile(name, line, "the number of ports must be a whole number above zero.");
  if (ports > 8 && ports * ports > data.size) {
    throw badFile(name, data.lines.at(-1), `the file ends before one point of ${ports} ports. Was it cut short?`);
  }
  checkPointCount(ports * ports, name, line);
}

/** The name gives the port count, or else the size of the first point does. */
function layoutV1(data: NumberLines, name: string): Layout {
  const named = /\.[syzhg](\d+)p$/i.exec(name)?.[1];
  const size = data.starts.find((_, i) => i > 0 && data.countIn(i) % 2 === 1) ?? data.size;
  const ports = named ? Number(named) : Math.sqrt((size - 1) / 2);
  if (!named && !(Number.isInteger(ports) && ports >= 1))
    throw badFile(name, data.lines[0], `the first point has ${size} numbers, which fit no port count.`);
  checkPorts(ports, data, name);
  return { ports, places: fullOrder(ports, ports === 2), mirrored: false };
}

function layoutV2({ keywords, data }: Scan, name: string): Layout {
  const choice = (keyword: string, words: readonly string[], usual?: string): string => {
    const found = keywords.get(keyword);
    const word = found ? found.words[0] : usual;
    if (word === undefined || !words.includes(word))
      throw badFile(name, found?.line, `[${keyword}] must be there, as ${words.join(" or ")}.`);
    return word;
  };
  choice("version", ["2.0", "2.1"]);
  const ports = Number(keywords.get("number of ports")?.words[0]);
  checkPorts(ports, data, name, keywords.get("number of ports")?.line);
  const format = choice("matrix format", ["full", "lower", "upper"], "full");
  const byColumn = ports === 2 && format === "full" && choice("two-port data order", ["12_21", "21_12"]) === "21_12";
  const places = fullOrder(ports, byColumn).filter(
    ([row, column]) => format === "full" || (format === "lower" ? row >= column : row <= column),
  );
  return { ports, places, mirrored: format !== "full" };
}

/** Gives the index of each point's first line, and the count of noise rows. */
function splitPoints(
  { data, noise, keywords }: Scan,
  size: number,
  ports: number,
  name: string,
): { points: number[]; noise: number } {
  const points: number[] = [];
  const isV1 = keywords.size === 0;
  const firstIn = (index: number): number => data.values[data.starts[index]];
  let at = 0;
  while (at < data.lines.length) {
    // In version 1, nothing marks the noise data but a frequency that does not rise.
    if (isV1 && ports === 2 && data.countIn(at) === NOISE_ROW_SIZE && firstIn(at) <= firstIn(points[points.length - 1]))
      break;
    const first = at;
    let count = data.countIn(at++);
    // There too, a point's first line has an odd count, and the lines that continue it hold whole pairs.
    while (count < size && at < data.lines.length && !(isV1 && data.countIn(at) % 2 === 1)) count += data.countIn(at++);
    if (count !== size) {
      const hint = at === data.lines.length && count < size ? " Was the file cut short?" : "";
      throw badFile(
        name,
        data.lines[first],
        `a ${ports}-port point has ${size} numbers, and this has ${count}.${hint}`,
      );
    }
    points.push(first);
  }

  const [rows, firstRow] = isV1 ? [data, at] : [noise, 0];
  const odd = rows.lines.findIndex((_, i) => i >= firstRow && rows.countIn(i) !== NOISE_ROW_SIZE);
  if (odd >= 0)
    throw badFile(
      name,
      rows.lines[odd],
      `a row of noise data has ${NOISE_ROW_SIZE} numbers, and this has ${rows.countIn(odd)}.`,
    );
  const checkCount = (keyword: string, count: number, lastLine?: number): void => {
    const stated = keywords.get(keyword);
    if (!stated || Number(stated.words[0]) === count) return;
    throw badFile(
      name,
      lastLine ?? stated.line,
      `there are ${count} points, and line ${stated.line} gives another number. Was the file cut short?`,
    );
  };
  checkCount("number of frequencies", points.length, data.lines.at(-1));
  checkCount("number of noise frequencies", noise.lines.length, noise.lines.at(-1));
  return { points, noise: rows.lines.length - firstRow };
}

function references({ options, keywords, impedances }: Scan, ports: number, name: string, notes: string[]): number[] {
  const stated = keywords.get("reference");
  let ohms = stated?.words.map((word) => parseDecimal(word) ?? 0) ?? options.ohms;
  if (!ohms.every((each) => each > 0) || !(ohms.length === ports || (!stated && ohms.length <= 1))) {
    throw badFile(name, stated?.line, `the references must be ${ports} resistances above zero.`);
  }
  if (ohms.length === 0) ohms = portImpedances(impedances, ports, notes);
  return Array.from({ length: ports }, (_, port) => ohms[port] ?? ohms[0] ?? 50);
}

/** Without renormalisation, HFSS states no R, and follows each point with its ports' impedances: a list, or a matrix. */
function portImpedances(comments: ReadonlySet<string>, ports: number, notes: string[]): number[] {
  if (comments.size === 0) return [];
  const numbers = [...comments][0].split(" ").map(Number);
  const stride = numbers.length === 2 * ports * ports ? 2 * (ports + 1) : 2;
  const ohms = Array.from({ length: ports }, (_, port) =>
    numbers[port * stride + 1] === 0 ? numbers[port * stride] : 0,
  );
  if (comments.size === 1 && ohms.every((each) => each > 0)) return ohms;
  notes.push(
    "These values were not renormalised: they belong to each port's own impedance, and not to the 50 ohms that is shown.",
  );
  return [];
}

/** For each port, 1 where the matrix gives its voltage, and −1 where it gives its current. */
function hybridSigns(parameter: string, ports: number, name: string): number[] | undefined {
  if (parameter === "s") return undefined;
  if (parameter === "z" || parameter === "y") return Array(ports).fill(parameter === "z" ? 1 : -1);
  if (ports !== 2)
    throw badFile(
      name,
      undefined,
      `${parameter.toUpperCase()}-parameters are for two ports, and the file has ${ports}.`,
    );
  return parameter === "h" ? [1, -1] : [-1, 1];
}
