import { parseDecimal, sum, tidy } from "../../../common/numbers.ts";
import { type Complex, complex, polar } from "../../rf/complex.ts";
import type { Network } from "../../rf/network.ts";
import { hybridToS } from "../../rf/parameters.ts";
import { dbToField, formatFrequency, toRadians } from "../../rf/units.ts";
import { checkPointCount } from "../lines.ts";
import { badFile } from "../text.ts";
import { type DataLine, type Scan, scan } from "./scan.ts";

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
  const optionLine = /^[ \t]*(?:\[version\]|#(?:[ \t]*(?:[kmg]?hz|[syzhg]|ri|ma|db|r|[\d.,]+)\b)+[ \t]*(?:!.*)?$)/im;
  const first = /^[ \t]*([^!\s].{0,200})/m.exec(head)?.[1].trim() ?? "";
  return /\.(?:[syzhg]\d+p|ts)$/i.test(name) || first === "#" || optionLine.test(first);
}

/** Touchstone 1 and 2. Other parameters are turned into S-parameters, and noise data is passed over. */
export function parseTouchstone(text: string, name: string): Network {
  const file = scan(text, name);
  const { options, keywords } = file;
  const isV2 = keywords.size > 0;
  const { ports, places, mirrored } = isV2 ? layoutV2(file, name) : layoutV1(file.data, name);
  const { points, noise } = splitPoints(file, 1 + 2 * places.length, ports, name);
  checkPointCount(points.length * ports * ports, name);
  const notes = noise > 0 ? ["The file's noise data was passed over."] : [];
  const referenceOhms = references(file, ports, text, name, notes);

  const toComplex = PAIR_FORMATS[options.format];
  const signs = hybridSigns(options.parameter, ports, name);
  const frequenciesHz: number[] = [];
  const s = referenceOhms.map(() => referenceOhms.map((): Complex[] => []));
  for (const [at, { line, numbers }] of points.entries()) {
    const frequencyHz = Number.isInteger(numbers[0])
      ? numbers[0] * options.hertzPerUnit
      : tidy(numbers[0] * options.hertzPerUnit);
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
      const [row, column] = places[i];
      const value = toComplex(numbers[1 + 2 * i], numbers[2 + 2 * i]);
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
    for (const [row, values] of converted.entries())
      for (const [column, value] of values.entries()) s[row][column][at] = value;
  }
  return {
    kind: "network",
    frequenciesHz,
    s,
    referenceOhms,
    emulated: /^! EMULATED:/im.test(text.slice(0, 10_000)),
    notes,
  };
}

/** Row by row, or for a two-port in the order 11, 21, 12, 22 if `byColumn`. */
export function fullOrder(ports: number, byColumn: boolean): [row: number, column: number][] {
  return Array.from({ length: ports * ports }, (_, i) =>
    byColumn ? [i % ports, Math.floor(i / ports)] : [Math.floor(i / ports), i % ports],
  );
}

function checkPorts(ports: number, data: readonly DataLine[], name: string, line?: number): void {
  if (!(Number.isInteger(ports) && ports >= 1))
    throw badFile(name, line, "the number of ports must be a whole number above zero.");
  if (ports > 8 && ports * ports > sum(data.map(({ numbers }) => numbers.length))) {
    throw badFile(name, data.at(-1)?.line, `the file ends before one point of ${ports} ports. Was it cut short?`);
  }
  checkPointCount(ports * ports, name, line);
}

/** The name gives the port count, or else the size of the first point does. */
function layoutV1(data: readonly DataLine[], name: string): Layout {
  const named = /\.[syzhg](\d+)p$/i.exec(name)?.[1];
  const next = data.findIndex(({ numbers }, i) => i > 0 && numbers.length % 2 === 1);
  const size = sum((next < 0 ? data : data.slice(0, next)).map(({ numbers }) => numbers.length));
  const ports = named ? Number(named) : Math.sqrt((size - 1) / 2);
  if (!named && !(Number.isInteger(ports) && ports >= 1))
    throw badFile(name, data[0].line, `the first point has ${size} numbers, which fit no port count.`);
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

function splitPoints(
  { data, noise, keywords }: Scan,
  size: number,
  ports: number,
  name: string,
): { points: DataLine[]; noise: number } {
  const points: DataLine[] = [];
  let noiseRows = noise;
  for (let at = 0; at < data.length; ) {
    const first = data[at];
    // In version 1, nothing marks the noise data but a frequency that does not rise.
    if (
      keywords.size === 0 &&
      ports === 2 &&
      first.numbers.length === NOISE_ROW_SIZE &&
      first.numbers[0] <= (points.at(-1)?.numbers[0] ?? -1)
    ) {
      noiseRows = data.slice(at);
      break;
    }
    const { numbers } = data[at++];
    // There too, a point's first line has an odd count, and the lines that continue it hold whole pairs.
    while (numbers.length < size && at < data.length && (keywords.size > 0 || data[at].numbers.length % 2 === 0)) {
      for (const number of data[at++].numbers) numbers.push(number);
    }
    if (numbers.length !== size) {
      const hint = at === data.length && numbers.length < size ? " Was the file cut short?" : "";
      throw badFile(
        name,
        first.line,
        `a ${ports}-port point has ${size} numbers, and this has ${numbers.length}.${hint}`,
      );
    }
    points.push(first);
  }
  const odd = noiseRows.find(({ numbers }) => numbers.length !== NOISE_ROW_SIZE);
  if (odd)
    throw badFile(
      name,
      odd.line,
      `a row of noise data has ${NOISE_ROW_SIZE} numbers, and this has ${odd.numbers.length}.`,
    );
  for (const [keyword, rows] of [
    ["number of frequencies", points],
    ["number of noise frequencies", noiseRows],
  ] as const) {
    const stated = keywords.get(keyword);
    if (stated && Number(stated.words[0]) !== rows.length) {
      throw badFile(
        name,
        (rows.at(-1) ?? stated).line,
        `there are ${rows.length} points, and line ${stated.line} gives another number. Was the file cut short?`,
      );
    }
  }
  return { points, noise: noiseRows.length };
}

function references({ options, keywords }: Scan, ports: number, text: string, name: string, notes: string[]): number[] {
  const stated = keywords.get("reference");
  let ohms = stated?.words.map((word) => parseDecimal(word) ?? 0) ?? options.ohms;
  if (!ohms.every((each) => each > 0) || !(ohms.length === ports || (!stated && ohms.length <= 1))) {
    throw badFile(name, stated?.line, `the references must be ${ports} resistances above zero.`);
  }
  if (ohms.length === 0) ohms = portImpedances(text, ports, notes);
  return Array.from({ length: ports }, (_, port) => ohms[port] ?? ohms[0] ?? 50);
}

/** Without renormalisation, HFSS states no R, and follows each point with its ports' impedances: a list, or a matrix. */
function portImpedances(text: string, ports: number, notes: string[]): number[] {
  const comments = new Set(
    [...text.matchAll(/^[ \t]*! *port impedance(.*)/gim)].map(([, rest]) =>
      rest.trim().split(/\s+/).map(Number).join(" "),
    ),
  );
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
