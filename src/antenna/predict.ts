import { largest, linspace } from "../../common/numbers.ts";
import { abs, arg } from "../rf/complex.ts";
import { judgeCut } from "../rf/mask.ts";
import type { Network } from "../rf/network.ts";
import type { Cut, Pattern } from "../rf/pattern.ts";
import { fieldToDb, toDegrees } from "../rf/units.ts";
import { type BoardModel, type Design, nominalModel } from "./design.ts";
import { cutoffHz } from "./guide.ts";
import { checkSlots, type Slot } from "./slots.ts";
import { Solver } from "./solver.ts";

/** The solver's figures for a board, at the design frequency and in the far field. */
export interface Prediction {
  readonly rippleDb: number;
  readonly sidelobeDb: number;
  /** Peak realized gain. */
  readonly gainDbi: number;
  readonly s11Db: number;
  /** Whether these figures meet the mask. Only a measurement can say that a board does. */
  readonly pass: boolean;
}

const JUDGED_ANGLES_DEG = linspace(-90, 90, 721);

export function predictCut(
  model: BoardModel,
  slots: readonly Slot[],
  frequencyHz: number,
  anglesDeg: readonly number[],
  distanceM?: number,
): Cut {
  const solver = new Solver(model, frequencyHz);
  const fields = solver.probe(anglesDeg, distanceM)(solver.solve(slots));
  return {
    frequencyHz,
    anglesDeg,
    levelsDb: fields.map((field) => fieldToDb(abs(field))),
    phasesDeg: fields.map((field) => toDegrees(arg(field))),
  };
}

/** Realized gain from −90° to 90°, every 0.5°. */
export function predictPattern(model: BoardModel, slots: readonly Slot[], frequenciesHz: readonly number[]): Pattern {
  const anglesDeg = linspace(-90, 90, 361);
  const cuts = frequenciesHz.map((frequencyHz) => predictCut(model, slots, frequencyHz, anglesDeg));
  return { kind: "pattern", quantity: "gain_dbi", cuts, emulated: false };
}

/** The ports are the guide's own TE10 mode; 50 Ω is nominal. */
export function predictNetwork(model: BoardModel, slots: readonly Slot[], frequenciesHz: readonly number[]): Network {
  const solutions = frequenciesHz.map((frequencyHz) => new Solver(model, frequencyHz).solve(slots));
  const [s11, s21, s22] = (["s11", "s21", "s22"] as const).map((name) => solutions.map((each) => each[name]));
  const s = [
    [s11, s21],
    [s21, s22],
  ];
  return { kind: "network", frequenciesHz, s, referenceOhms: [50, 50], emulated: false };
}

/** Judged every 0.25°. */
export function predictFigures(design: Design, model: BoardModel, slots: readonly Slot[]): Prediction {
  const cut = predictCut(model, slots, design.frequencyHz, JUDGED_ANGLES_DEG);
  const verdict = judgeCut(cut, design.mask);
  const s11Db = fieldToDb(abs(new Solver(model, design.frequencyHz).solve(slots).s11));
  return {
    rippleDb: verdict.rippleDb ?? Number.NaN,
    sidelobeDb: verdict.sidelobeDb ?? Number.NaN,
    gainDbi: largest(cut.levelsDb),
    s11Db,
    pass: verdict.pass === true && s11Db < design.mask.s11Db,
  };
}

/** A table solved on the design's nominal board: its pattern over ±5 % of the frequency, and its S-parameters over ±10 %. */
export function predictBoard(
  design: Design,
  slots: readonly Slot[],
): { pattern: Pattern; network: Network; figures: Prediction } {
  checkSlots(slots, design, "The slot table");
  const model = nominalModel(design);
  const figures = predictFigures(design, model, slots);
  const band = (share: number, points: number): number[] =>
    linspace((1 - share) * design.frequencyHz, (1 + share) * design.frequencyHz, points).filter(
      (hz) => hz > cutoffHz(model),
    );
  return {
    pattern: predictPattern(model, slots, band(0.05, 11)),
    network: predictNetwork(model, slots, band(0.1, 201)),
    figures,
  };
}
