import { type Pattern, UNSTATED_FREQUENCY } from "../../rf/pattern.ts";
import { fieldToDb } from "../../rf/units.ts";
import { LineReader } from "../lines.ts";
import type { ReadOptions } from "../read-options.ts";
import { assemble, type Point } from "./assemble.ts";
import { chooseComponent, levelAndPhase } from "./components.ts";

export const looksLikeCstText = (head: string): boolean =>
  /^ *theta *\[deg\.?\] +phi *\[deg\.?\] +abs\(/im.test(head.replaceAll("\t", " "));
export const looksLikeFfs = (head: string, name: string): boolean =>
  /\.ffs$/i.test(name) || /^ *\/\/ *CST Farfield Source/im.test(head);

const GAIN_KINDS: Readonly<Record<string, Pattern["gainKind"]>> = {
  dir: "directivity",
  gain: "ieee",
  grlz: "realized",
};
const FREE_SPACE_OHMS = 376.730313;

/** CST's far-field text export. It states no frequency. */
export function parseCstText(text: string, name: string, options: ReadOptions): Pattern {
  const reader = new LineReader(text, name, "---");
  let header = "";
  while (!looksLikeCstText(header)) header = reader.text("the header");
  const titles = [...header.toLowerCase().matchAll(/abs\( *([a-z]{1,9})[. ]{0,9}\) *\[([^\]]{0,20})\]/g)];
  if (titles.length !== 3) throw reader.error("the header must name a total and two components, each with its unit.");
  const [quantity, ...held] = titles.map(([, title]) => title.replace("copol", "co"));
  const gainKind = Object.hasOwn(GAIN_KINDS, quantity) ? GAIN_KINDS[quantity] : undefined;
  const isPower = gainKind !== undefined || quantity === "p";
  const toDb = (value: number): number =>
    titles[0][2].startsWith("db") ? value : fieldToDb(isPower ? Math.sqrt(value) : value);
  const notes: string[] = [];
  const component = chooseComponent(held, options, name, notes);

  const points: Point[] = [];
  while (reader.peek() !== undefined) {
    const [angleDeg, phiDeg, total, ...parts] = reader.numbers(8, "a row");
    const [level, phaseDeg] = component === undefined ? [total] : parts.slice(2 * component);
    points.push({
      line: reader.line,
      frequencyHz: UNSTATED_FREQUENCY,
      angleDeg,
      phiDeg,
      levelDb: toDb(level),
      phaseDeg,
    });
  }
  const count = (key: "angleDeg" | "phiDeg"): number => new Set(points.map((point) => point[key])).size;
  if (points.length < count("angleDeg") * count("phiDeg"))
    throw reader.error("the file ends in the middle of a cut. Was it cut short?");
  return assemble(
    points,
    { name, notes, gainKind, quantity: gainKind ? "gain_dbi" : "level_db", flipsAtPole: !held.includes("co") },
    options,
  );
}

/** CST's far-field source: r·E in peak volts, with the powers that turn it into gain. */
export function parseFfs(text: string, name: string, options: ReadOptions): Pattern {
  const reader = new LineReader(text, name, "//");
  reader.numbers(1, "the version");
  if (reader.text("the data type").toLowerCase() !== "farfield")
    throw reader.error("only the data type Farfield is read.");
  const count = reader.count(reader.numbers(1, "the number of frequencies")[0]);
  for (const what of ["the position", "the z axis", "the x axis"]) reader.numbers(3, what);
  const blocks = Array.from({ length: count }, () =>
    [0, 1, 2, 3].map(() => reader.numbers(1, "a power or a frequency")[0]),
  );
  // Radiated, accepted and stimulated power. The last that is known, which -1 is not, counts the most losses.
  const known = [0, 1, 2].findLast((power) => blocks.every((block) => block[power] > 0));
  const gainKind = known === undefined ? undefined : (["directivity", "ieee", "realized"] as const)[known];
  const notes: string[] = [];
  const component = chooseComponent(["theta", "phi"], options, name, notes);

  const points: Point[] = [];
  for (const block of blocks) {
    const scale = known === undefined ? 1 : Math.sqrt((2 * Math.PI) / (FREE_SPACE_OHMS * block[known]));
    const [phis, thetas] = reader.numbers(2, "the counts of phi and theta").map((each) => reader.count(each));
    for (let left = reader.count(phis * thetas); left > 0; left--) {
      const [phiDeg, angleDeg, ...parts] = reader.numbers(6, "a row");
      points.push({
        line: reader.line,
        frequencyHz: block[3],
        angleDeg,
        phiDeg,
        ...levelAndPhase(parts, component, scale),
      });
    }
  }
  reader.end();
  return assemble(
    points,
    { name, notes, gainKind, quantity: gainKind ? "gain_dbi" : "level_db", flipsAtPole: true },
    options,
  );
}
