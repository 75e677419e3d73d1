import { largest, linspace, wrapDeg } from "../../common/numbers.ts";
import type { Span } from "../../drivers/instruments.ts";
import { cutoffHz } from "../antenna/guide.ts";
import { type Solution, Solver } from "../antenna/solver.ts";
import { abs, arg, type Complex, complex, div, polar } from "../rf/complex.ts";
import type { Network } from "../rf/network.ts";
import type { Cut, Pattern } from "../rf/pattern.ts";
import { dbToField, toRadians } from "../rf/units.ts";
import type { BuiltBoard } from "./board-house.ts";

/** What stands on the emulated table. */
export interface Antenna {
  /** The highest field of its pattern, which sets the chamber's noise. */
  readonly peakField: number;
  /** Where it has S-parameters, if not everywhere. */
  readonly bandHz?: Span;
  /** Its square is realized gain. */
  field(frequencyHz: number, angleDeg: number, distanceM: number): Complex;
  /** Ports count from 1. */
  s(frequencyHz: number, out: number, driven: number): Complex;
}

const NOTHING = complex(0);
const openPorts = (out: number, driven: number): Complex => complex(out === driven ? 1 : 0);
/** More than the points of a usual sweep. */
const KEPT_SOLUTIONS = 2048;

/** A board as the solver sees it. Its ground plane lets nothing out behind it. */
export function solvedAntenna({ model, slots }: BuiltBoard, designFrequencyHz: number): Antenna {
  const solved = new Map<number, { solver: Solver; solution: Solution }>();
  const solve = (frequencyHz: number): { solver: Solver; solution: Solution } | undefined => {
    if (frequencyHz <= cutoffHz(model)) return undefined;
    if (!solved.has(frequencyHz)) {
      if (solved.size >= KEPT_SOLUTIONS) solved.clear();
      const solver = new Solver(model, frequencyHz);
      solved.set(frequencyHz, { solver, solution: solver.solve(slots) });
    }
    return solved.get(frequencyHz);
  };
  const atDesign = solve(designFrequencyHz);
  return {
    peakField: atDesign
      ? largest(
          atDesign.solver
            .probe(linspace(-90, 90, 361))(atDesign.solution)
            .map(abs),
        )
      : 1,
    field: (frequencyHz, angleDeg, distanceM) => {
      const at = Math.abs(wrapDeg(angleDeg)) < 90 ? solve(frequencyHz) : undefined;
      return at ? at.solver.probe([angleDeg], distanceM)(at.solution)[0] : NOTHING;
    },
    s: (frequencyHz, out, driven) => {
      const solution = solve(frequencyHz)?.solution;
      if (!solution) return openPorts(out, driven);
      return out !== driven ? solution.s21 : out === 1 ? solution.s11 : solution.s22;
    },
  };
}

/** An antenna known only by its files. It radiates nothing where they hold nothing; without a network its ports are open. */
export function replayedAntenna(pattern: Pattern | undefined, network: Network | undefined): Antenna {
  const cuts = pattern?.cuts ?? [];
  const peakDb = largest(cuts.map((cut) => largest(cut.levelsDb)));
  // Levels as received say nothing of gain, so their peak is taken as a small antenna's.
  const shiftDb = pattern?.quantity === "level_db" ? 10 - peakDb : 0;
  const fieldOf = (cut: Cut, angleDeg: number): Complex => {
    const at = (i: number): Complex => polar(dbToField(cut.levelsDb[i] + shiftDb), toRadians(cut.phasesDeg?.[i] ?? 0));
    const turns = [0, 360, -360].map((turnDeg) => between(cut.anglesDeg, wrapDeg(angleDeg) + turnDeg, at));
    return turns.find((field) => field) ?? NOTHING;
  };
  const cutsHz = cuts.map((cut) => cut.frequencyHz);
  return {
    peakField: pattern ? dbToField(peakDb + shiftDb) : 1,
    bandHz: network && { min: network.frequenciesHz[0], max: network.frequenciesHz[network.frequenciesHz.length - 1] },
    field: (frequencyHz, angleDeg) => between(cutsHz, frequencyHz, (i) => fieldOf(cuts[i], angleDeg)) ?? NOTHING,
    s: (frequencyHz, out, driven) => {
      const trace = network?.s[out - 1]?.[driven - 1];
      return (trace && between(network.frequenciesHz, frequencyHz, (i) => trace[i])) ?? openPorts(out, driven);
    },
  };
}

/** Interpolates size and phase apart, over rising `xs`. Undefined outside them. */
export function between(xs: readonly number[], x: number, valueAt: (index: number) => Complex): Complex | undefined {
  const above = xs.findIndex((each) => each >= x);
  if (above >= 0 && xs[above] === x) return valueAt(above);
  if (above < 1) return undefined;
  const [a, b] = [valueAt(above - 1), valueAt(above)];
  const share = (x - xs[above - 1]) / (xs[above] - xs[above - 1]);
  const turnRad = abs(a) > 0 ? arg(div(b, a)) : 0;
  return polar(abs(a) + share * (abs(b) - abs(a)), arg(a) + share * turnRad);
}
