import { largest, linspace, sum } from "../../common/numbers.ts";
import { type BoardModel, type Design, nominalModel } from "../antenna/design.ts";
import { cutoffHz } from "../antenna/guide.ts";
import type { Slot } from "../antenna/slots.ts";
import { Solver } from "../antenna/solver.ts";
import { leastSquares } from "../optimize/least-squares.ts";
import { cheapestFirst, costOf, evaluate, type Problem } from "../optimize/problem.ts";
import { abs } from "../rf/complex.ts";
import { attenuationNp } from "../rf/leakage.ts";
import { covers, magnitudeAt, type Network } from "../rf/network.ts";
import { type Cut, cutAt, frontSamples, type Pattern, type Sample } from "../rf/pattern.ts";
import { dbToField } from "../rf/units.ts";

export interface MeasuredBoard {
  readonly slots: readonly Slot[];
  /** It has a cut at the design frequency. */
  readonly pattern: Pattern;
  readonly network?: Network;
}

/** How far the fitted solver is from one board's readings. */
export interface Misfit {
  /** The energy of the difference of field magnitudes, over the measured pattern's. */
  readonly patternErrorDb: number;
  /** RMS, in what the guide loses from port to port. Null without S-parameters. */
  readonly attenuationErrorNp: number | null;
}

export interface Fit {
  readonly model: BoardModel;
  /** One for each board. */
  readonly misfits: Misfit[];
}

/** Readings this near the design frequency are used. Further out, the solver's own errors would steer the fit. */
const BAND = 0.031;
const SWEEP_POINTS = 7;
/** Closer samples repeat one another's errors. */
const SAMPLE_STEP_DEG = 1.9;

/** What the solver is expected to miss by, even with the right parameters. */
const FIELD_ERROR = 0.02;
const S11_ERROR = 0.03;
const ATTENUATION_ERROR_NP = 0.05;

const PERMITTIVITY_STARTS = 25;
const VALLEYS = 3;

type Parameter = "permittivity" | "guideWidthM" | "slotLengthM" | "slotWidthM" | "slotPhaseRad" | "lossTangent";

/** Each parameter's expected spread about the design. εr and width trade almost exactly, so these decide between them. */
function priors({ guide, slots }: Design): Record<Parameter, number> {
  return {
    permittivity: 0.06 * guide.permittivity,
    guideWidthM: 0.005 * guide.widthM,
    slotLengthM: 0.01 * slots.lengthM,
    slotWidthM: 0.25 * slots.widthM,
    slotPhaseRad: 0.02,
    lossTangent: 0.001 + 0.3 * guide.lossTangent,
  };
}

/** Fits one board model to all the boards. Only magnitudes are used, and no absolute level. */
export function fitModel(design: Design, boards: readonly MeasuredBoard[]): Fit {
  const nominal = nominalModel(design);
  const spreads = Object.entries(priors(design)) as [Parameter, number][];
  const toModel = (values: readonly number[]): BoardModel => ({
    ...nominal,
    ...Object.fromEntries(spreads.map(([name], i) => [name, values[i]])),
  });
  const closestM = Math.min(
    ...boards.flatMap(({ slots }) => slots.slice(1).map((slot, i) => slot.positionM - slots[i].positionM)),
  );
  const variables = spreads.map(([name, spread]) => ({
    min: Math.max(
      nominal[name] - 4 * spread,
      name === "slotPhaseRad" ? -Infinity : name === "permittivity" ? 1 : nominal[name] / 4,
    ),
    max: Math.min(nominal[name] + 4 * spread, name === "slotLengthM" ? closestM : Infinity),
    scale: spread / 10,
  }));
  const comparisons = boards.map((board) => comparison(design, board));
  const problem: Problem = {
    variables,
    residuals: (values) => {
      const model = toModel(values);
      if (cutoffHz(model) >= design.frequencyHz * (1 - BAND)) return [Number.NaN];
      const solverAt = solvers(model);
      return [
        ...spreads.map(([name, spread], i) => (values[i] - nominal[name]) / spread),
        ...comparisons.flatMap((compare) => {
          const { fields, s11, attenuationsNp } = compare(solverAt);
          return [
            ...fields.map((error) => error / FIELD_ERROR),
            ...s11.map((error) => error / S11_ERROR),
            ...attenuationsNp.map((error) => error / ATTENUATION_ERROR_NP),
          ];
        }),
      ];
    },
  };

  // The cost has false minima in εr, so the search starts in each of the deepest valleys of a scan.
  const designed = spreads.map(([name]) => nominal[name]);
  const scan = linspace(variables[0].min, variables[0].max, PERMITTIVITY_STARTS).map((permittivity) =>
    evaluate(problem, designed.with(0, permittivity)),
  );
  const valleys = scan.filter(({ cost }, i) => !(scan[i - 1]?.cost < cost || scan[i + 1]?.cost < cost));
  const [best] = cheapestFirst(
    cheapestFirst(valleys)
      .slice(0, VALLEYS)
      .map(({ values }) => leastSquares(problem, values, 25)),
  );

  const model = toModel(best.values);
  const misfits = comparisons.map((compare): Misfit => {
    const { fields, energy, attenuationsNp } = compare(solvers(model));
    return {
      patternErrorDb: 10 * Math.log10(Math.max(1e-20, costOf(fields) / energy)),
      attenuationErrorNp: attenuationsNp.length > 0 ? Math.sqrt(costOf(attenuationsNp) / attenuationsNp.length) : null,
    };
  });
  return { model, misfits };
}

type SolverAt = (frequencyHz: number) => Solver;

/** Boards that were measured at one frequency share its solver. */
function solvers(model: BoardModel): SolverAt {
  const made = new Map<number, Solver>();
  return (frequencyHz) => {
    const solver = made.get(frequencyHz) ?? new Solver(model, frequencyHz);
    made.set(frequencyHz, solver);
    return solver;
  };
}

/** Solver less measurement. Fields are relative to their cut's peak, and `energy` is that of the measured ones. */
interface Differences {
  readonly fields: number[];
  readonly energy: number;
  readonly s11: number[];
  readonly attenuationsNp: number[];
}

function comparison(design: Design, { slots, pattern, network }: MeasuredBoard): (solverAt: SolverAt) => Differences {
  const cuts = chosenCuts(pattern, design.frequencyHz).map((cut) => {
    const samples = thinned(frontSamples(cut));
    const peakDb = largest(samples.map(({ levelDb }) => levelDb));
    return {
      frequencyHz: cut.frequencyHz,
      anglesDeg: samples.map(({ angleDeg }) => angleDeg),
      fields: samples.map(({ levelDb }) => dbToField(levelDb - peakDb)),
    };
  });
  const sweep = linspace(0.97 * design.frequencyHz, 1.03 * design.frequencyHz, SWEEP_POINTS).flatMap((frequencyHz) => {
    if (!network || !covers(network, frequencyHz)) return [];
    const s11 = magnitudeAt(network, 0, frequencyHz);
    const lostNp = network.s.length > 1 ? attenuationNp(s11, magnitudeAt(network, 1, frequencyHz)) : undefined;
    return [{ frequencyHz, s11, lostNp: lostNp && Math.min(lostNp, 20) }];
  });
  const energy = sum(cuts.map(({ fields }) => costOf(fields)));

  return (solverAt) => {
    const fields = cuts.flatMap((cut) => {
      const solver = solverAt(cut.frequencyHz);
      const solved = solver.probe(cut.anglesDeg, pattern.distanceM)(solver.solve(slots)).map(abs);
      // The range's level is unknown, so each cut takes the scale that suits it best.
      const scale = sum(solved.map((field, i) => field * cut.fields[i])) / (costOf(solved) || 1);
      return solved.map((field, i) => scale * field - cut.fields[i]);
    });
    const solutions = sweep.map(({ frequencyHz }) => solverAt(frequencyHz).solve(slots));
    return {
      fields,
      energy,
      s11: sweep.map(({ s11 }, i) => abs(solutions[i].s11) - s11),
      attenuationsNp: sweep.flatMap(({ lostNp }, i) =>
        lostNp === undefined ? [] : attenuationNp(abs(solutions[i].s11), abs(solutions[i].s21)) - lostNp,
      ),
    };
  };
}

/** The cut at the design frequency, and the lowest and highest within the band. */
function chosenCuts(pattern: Pattern, frequencyHz: number): Cut[] {
  const near = pattern.cuts.filter((cut) => Math.abs(cut.frequencyHz / frequencyHz - 1) <= BAND);
  return [...new Set([near[0], cutAt(pattern, frequencyHz), near[near.length - 1]])];
}

function thinned(samples: readonly Sample[]): Sample[] {
  const kept: Sample[] = [];
  for (const sample of samples) {
    if (!(sample.angleDeg - (kept.at(-1)?.angleDeg ?? -Infinity) < SAMPLE_STEP_DEG)) kept.push(sample);
  }
  return kept;
}
