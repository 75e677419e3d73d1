import { linspace } from "../../../common/numbers.ts";
import { type Pattern, UNSTATED_FREQUENCY } from "../../rf/pattern.ts";
import { LineReader, numbersIn } from "../lines.ts";
import type { ReadOptions } from "../read-options.ts";
import { assemble, type Point } from "./assemble.ts";
import { chooseComponent, levelAndPhase } from "./components.ts";

export const looksLikeFfd = (head: string, name: string): boolean =>
  /\.ffd$/i.test(name) || /^(?:[-+\d.e,; \t]+\n+){2}freq(?:uencies)?[ \t]+\d+[ \t]*\n/i.test(head.trimStart());

/** HFSS far-field data. It stores no power, so its levels are relative. Phi changes fastest. */
export function parseFfd(text: string, name: string, options: ReadOptions): Pattern {
  const reader = new LineReader(text, name);
  const [thetasDeg, phisDeg] = ["theta", "phi"].map((angle) => {
    const [first, last, count] = reader.numbers(3, `the start, stop and count of ${angle}`);
    return linspace(first, last, reader.count(count));
  });
  const labelled = (what: string): number => {
    const rest = /^freq[a-z]*[\s,;]+(\S+)$/i.exec(reader.text(what))?.[1];
    if (rest === undefined) throw reader.error(`${what} should be here, after the word Frequency.`);
    return numbersIn(rest, name, reader.line)[0];
  };
  const hasFrequencies = /^freq/i.test(reader.peek() ?? "");
  const blocks = hasFrequencies ? reader.count(labelled("the number of frequencies")) : 1;
  reader.count(blocks * thetasDeg.length * phisDeg.length);
  const notes: string[] = [];
  const component = chooseComponent(["theta", "phi"], options, name, notes);

  const points: Point[] = [];
  for (let block = 0; block < blocks; block++) {
    const frequencyHz = hasFrequencies ? labelled("the next frequency") : UNSTATED_FREQUENCY;
    for (const angleDeg of thetasDeg) {
      for (const phiDeg of phisDeg) {
        const parts = reader.numbers(4, "a row");
        points.push({ line: reader.line, frequencyHz, angleDeg, phiDeg, ...levelAndPhase(parts, component) });
      }
    }
  }
  reader.end();
  return assemble(points, { name, notes, quantity: "level_db", flipsAtPole: true }, options);
}
