import { largest, linspace, mean } from "../../common/numbers.ts";
import type { BoardModel, Design } from "../antenna/design.ts";
import type { Slot } from "../antenna/slots.ts";
import { Solver } from "../antenna/solver.ts";
import { abs, power } from "../rf/complex.ts";
import { shapeDb } from "../rf/mask.ts";
import { dbToField, fieldToDb, toDegrees, toRadians } from "../rf/units.ts";

/** The solver is optimistic about sidelobes by 4 to 8 dB, and etching costs more, so aim well under the mask. */
const SIDELOBE_MARGIN_DB = 11;
const S11_MARGIN_DB = 8;
/** The share of the power that may come back or reach the load before it is charged for. */
const UNUSED_POWER = 0.2;

/**
 * What synthesis makes small: one residual for each way in which a table misses the mask, each about 1 where the miss
 * begins to matter.
 */
export function maskResiduals(design: Design, model: BoardModel, count: number): (slots: readonly Slot[]) => number[] {
  const { mask } = design;
  // Lobes are evenly wide in sin θ, and about 2/count wide for slots half a wavelength apart.
  const span = (fromDeg: number, toDeg: number, perLobe: number): number[] => {
    const [from, to] = [fromDeg, toDeg].map((angleDeg) => Math.sin(toRadians(angleDeg)));
    const points = Math.max(2, Math.ceil(((to - from) * count * perLobe) / 2) + 1);
    return linspace(from, to, points).map((sine) => toDegrees(Math.asin(sine)));
  };
  const shapedDeg = span(mask.fromDeg, mask.toDeg, 6);
  const sidelobesDeg = [...span(-90, mask.sidelobesBelowDeg, 5), ...span(mask.sidelobesAboveDeg, 90, 5)];
  const wantedDb = shapedDeg.map((angleDeg) => shapeDb(mask, angleDeg));
  const solver = new Solver(model, design.frequencyHz);
  const [probeShaped, probeSidelobes] = [solver.probe(shapedDeg), solver.probe(sidelobesDeg)];

  const rippleUnitDb = (mask.rippleDb / 10) * Math.sqrt(shapedDeg.length);
  const sidelobeAim = dbToField(mask.sidelobeDb - SIDELOBE_MARGIN_DB);
  const s11Aim = dbToField(mask.s11Db - S11_MARGIN_DB);
  const excess = (value: number, aim: number): number => Math.max(0, value / aim - 1);

  return (slots) => {
    const solution = solver.solve(slots);
    const beam = probeShaped(solution).map(abs);
    const errorsDb = beam.map((field, i) => fieldToDb(field) - wantedDb[i]);
    const middleDb = mean(errorsDb);
    const peak = largest(beam);
    return [
      ...errorsDb.map((errorDb) => (errorDb - middleDb) / rippleUnitDb),
      ...probeSidelobes(solution).map((field) => 0.5 * excess(abs(field) / peak, sidelobeAim)),
      2 * excess(abs(solution.s11), s11Aim),
      2 * excess(power(solution.s11) + power(solution.s21), UNUSED_POWER),
    ];
  };
}
