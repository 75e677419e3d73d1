import { tidy } from "../../../common/numbers.ts";
import { type Pattern, UNSTATED_FREQUENCY } from "../../rf/pattern.ts";
import { LineReader } from "../lines.ts";
import type { ReadOptions } from "../read-options.ts";
import { badFile } from "../text.ts";
import { assemble, type Point } from "./assemble.ts";
import { chooseComponent, levelAndPhase } from "./components.ts";

/** V_INI V_INC V_NUM C ICOMP ICUT NCOMP */
const CUT_HEADER = /^(?:\S+\s+){2}\d+\s+\S+\s+-?\d\s+\d\s+[23]$/;
/** By ICOMP. */
const COMPONENTS = [undefined, ["theta", "phi"], ["right", "left"], ["co", "cross"]];
const [POLAR, CONICAL] = [1, 2];

export const looksLikeGrasp = (head: string, name: string): boolean =>
  /\.cut$/i.test(name) ||
  (/^field data/i.test(head.trimStart()) && CUT_HEADER.test(head.trimStart().split("\n")[1]?.trim() ?? ""));

/** GRASP's cuts. It states no frequency: a fixed angle that comes again starts another set. */
export function parseGrasp(text: string, name: string, options: ReadOptions): Pattern {
  const reader = new LineReader(text, name);
  const { set: wanted = 1 } = options;
  const notes = ["The field was taken to be scaled as GRASP scales it, so that its square is directivity."];
  const points: Point[] = [];
  const fixedDeg = new Set<number>();
  let [sets, flipsAtPole] = [1, false];
  while (reader.peek() !== undefined) {
    // The line of text before each cut may be empty.
    if (!CUT_HEADER.test(reader.peek() ?? "")) reader.text("a cut's title");
    const [firstDeg, stepDeg, count, atDeg, icomp, icut, ncomp] = reader.numbers(7, "a cut's header");
    const held = COMPONENTS[Math.abs(icomp)];
    if (!held) throw reader.error(`ICOMP is ${icomp}. Only 1 to 3 are read: theta and phi, circular, or co and cross.`);
    if (icut !== POLAR && icut !== CONICAL)
      throw reader.error(`ICUT is ${icut}. Only polar and conical cuts are read.`);
    if (ncomp !== 2) throw reader.error(`NCOMP is ${ncomp}, and a far field has 2.`);
    if (fixedDeg.has(atDeg)) {
      fixedDeg.clear();
      sets++;
    }
    fixedDeg.add(atDeg);
    flipsAtPole = held[0] === "theta";
    const component = chooseComponent(held, options, name, notes);
    for (let i = 0; i < reader.count(count); i++) {
      const parts = reader.numbers(4, "a row");
      const sweptDeg = tidy(firstDeg + i * stepDeg);
      const [angleDeg, phiDeg] = icut === POLAR ? [sweptDeg, atDeg] : [atDeg, sweptDeg];
      if (sets === wanted)
        points.push({
          line: reader.line,
          frequencyHz: UNSTATED_FREQUENCY,
          angleDeg,
          phiDeg,
          ...levelAndPhase(parts, component),
        });
    }
  }
  if (wanted > sets) throw badFile(name, undefined, `it has no set ${wanted}. For --set it has 1 to ${sets}.`);
  if (sets > 1 && options.set === undefined)
    notes.push(`This is the first of ${sets} sets of cuts. Choose another with --set.`);
  // One conical cut is a cut in phi.
  const isCone = new Set(points.map(({ angleDeg }) => angleDeg)).size === 1;
  const cut = isCone ? points.map(({ phiDeg = 0, ...point }) => ({ ...point, angleDeg: phiDeg })) : points;
  return assemble(cut, { name, notes, flipsAtPole, quantity: "gain_dbi", gainKind: "directivity" }, options);
}
