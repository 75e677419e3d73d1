import { AnechoicError } from "../../common/errors.ts";
import { abs, add, type Complex, complex, exp, mul, scale } from "../rf/complex.ts";
import { formatFrequency, toRadians, wavenumber } from "../rf/units.ts";
import { BLOCK_SIZE, SINES, sineIntegrals } from "./basis.ts";
import type { BoardModel } from "./design.ts";
import { cutoffHz } from "./guide.ts";
import { InsideCoupling } from "./inside.ts";
import { OutsideCoupling } from "./outside.ts";
import { guideLengthM, type Slot } from "./slots.ts";
import { SymmetricSystem } from "./symmetric-system.ts";

export interface Solution {
  readonly slots: readonly Slot[];
  readonly s11: Complex;
  readonly s21: Complex;
  readonly s22: Complex;
  /** Each slot's three sine coefficients (re, im) when port 1 is fed, scaled so that they radiate realized gain. */
  readonly voltages: Float64Array;
}

/** A solution's field at fixed angles. Its square is realized gain, and its phase centre is port 1. */
export type FieldProbe = (solution: Solution) => Complex[];

/** A mode that has died by this many nepers on its way between two slots is left out. */
const NEGLIGIBLE_NP = 18;

/**
 * The method of moments for slots in a guide's top face, with every coupling between them. `docs/solver.md` has the
 * model. A solver serves one board model at one frequency, and any number of slot tables.
 */
export class Solver {
  private readonly model: BoardModel;
  private readonly k: number;
  private readonly inside: InsideCoupling;
  private readonly outside: OutsideCoupling;
  private system = new SymmetricSystem(0);

  constructor(model: BoardModel, frequencyHz: number) {
    if (!(frequencyHz > cutoffHz(model))) {
      const cutoff = formatFrequency(Number(cutoffHz(model).toPrecision(4)));
      const message = `The guide carries no wave at ${formatFrequency(frequencyHz)}: its cut-off is ${cutoff}.`;
      throw new AnechoicError("out-of-range", message);
    }
    this.model = model;
    this.k = wavenumber(frequencyHz);
    this.inside = new InsideCoupling(model, frequencyHz);
    this.outside = new OutsideCoupling(this.k, model.slotLengthM, model.slotWidthM);
  }

  /** Slots must be in order, and at least a slot's length apart. */
  solve(slots: readonly Slot[]): Solution {
    const { slotLengthM, slotPhaseRad, guideWidthM } = this.model;
    const te10 = this.inside.modes[0];
    const lengthM = guideLengthM(slots);

    // The phase that slots add to the TE10 wave, up to each slot's centre and over the whole guide.
    let addedRad = 0;
    const addedBeforeRad = slots.map(({ offsetM }) => {
      const ownRad = slotPhaseRad * Math.cos((Math.PI * offsetM) / guideWidthM) ** 2;
      addedRad += ownRad;
      return addedRad - ownRad / 2;
    });
    const travel = (distanceM: number, phaseRad: number): Complex =>
      exp(complex(-te10.gamma.re * distanceM, phaseRad - te10.gamma.im * distanceM));

    // F and B: how a wave from port 1, and one from port 2, drives each sine.
    const forward = new Float64Array(2 * SINES * slots.length);
    const backward = new Float64Array(forward.length);
    slots.forEach(({ positionM, offsetM }, i) => {
      const overlap = te10.overlap(offsetM);
      const fromFeed = scale(travel(positionM - slotLengthM / 2, addedBeforeRad[i]), overlap);
      const fromLoad = scale(travel(lengthM - positionM - slotLengthM / 2, addedRad - addedBeforeRad[i]), overlap);
      te10.integrals.forEach((integral, p) => {
        put(forward, i * SINES + p, mul(integral, fromFeed));
        put(backward, i * SINES + p, scale(mul(integral, fromLoad), p % 2 === 0 ? 1 : -1));
      });
    });

    this.fill(slots, addedBeforeRad);
    this.system.factorise();
    // Y c = −F, so these are −c.
    const [fed, fedBackwards] = [this.system.solve(forward), this.system.solve(backward)];
    const scattered = (a: Float64Array, b: Float64Array): Complex => scale(mul(te10.strength, dot(a, b)), -1);
    const toGain = Math.sqrt((2 * abs(te10.strength) * this.k ** 3) / Math.PI);
    return {
      slots,
      s11: scattered(fed, forward),
      s21: add(travel(lengthM, addedRad), scattered(fed, backward)),
      s22: scattered(fedBackwards, backward),
      voltages: fed.map((value) => -value * toGain),
    };
  }

  /**
   * field(θ) = cos θ ∫ V(z) e^(jkz sin θ) dz. With `distanceM`, it is what a horn that far from the board's middle
   * sees: each slot's path is taken at its true length.
   */
  probe(anglesDeg: readonly number[], distanceM = Infinity): FieldProbe {
    const { k } = this;
    const halfM = this.model.slotLengthM / 2;
    const sines = anglesDeg.map((angleDeg) => Math.sin(toRadians(angleDeg)));
    // What each sine of one slot radiates, about the slot's centre.
    const elements = new Float64Array(2 * SINES * anglesDeg.length);
    sines.forEach((sine, a) => {
      const aboutCentre = scale(exp(complex(0, -k * sine * halfM)), Math.sqrt(1 - sine * sine));
      sineIntegrals(complex(0, -k * sine), 2 * halfM).forEach((integral, p) => {
        put(elements, a * SINES + p, mul(integral, aboutCentre));
      });
    });
    return ({ slots, voltages }) => {
      const middleM = guideLengthM(slots) / 2;
      return sines.map((sine, a) => {
        let totalRe = 0;
        let totalIm = 0;
        for (let i = 0; i < slots.length; i++) {
          let re = 0;
          let im = 0;
          for (let p = 0, v = 2 * SINES * i, e = 2 * SINES * a; p < SINES; p++, v += 2, e += 2) {
            re += voltages[v] * elements[e] - voltages[v + 1] * elements[e + 1];
            im += voltages[v] * elements[e + 1] + voltages[v + 1] * elements[e];
          }
          let leadM = slots[i].positionM * sine;
          let size = 1;
          if (distanceM < Infinity) {
            const alongM = slots[i].positionM - middleM;
            const pathM = Math.sqrt(distanceM * distanceM + alongM * alongM - 2 * distanceM * alongM * sine);
            leadM = middleM * sine + distanceM - pathM;
            size = distanceM / pathM;
          }
          const cos = size * Math.cos(k * leadM);
          const sin = size * Math.sin(k * leadM);
          totalRe += re * cos - im * sin;
          totalIm += re * sin + im * cos;
        }
        return complex(totalRe, totalIm);
      });
    };
  }

  /** Y = inside + outside, into the system's lower triangle. */
  private fill(slots: readonly Slot[], addedBeforeRad: readonly number[]): void {
    if (this.system.size !== SINES * slots.length) this.system = new SymmetricSystem(SINES * slots.length);
    const { matrix, size } = this.system;
    const { modes } = this.inside;
    const overlaps = modes.map((mode) => slots.map(({ offsetM }) => mode.overlap(offsetM)));
    const block = new Float64Array(BLOCK_SIZE);
    for (let j = 0; j < slots.length; j++) {
      for (let i = 0; i <= j; i++) {
        if (i === j) {
          block.set(this.outside.self);
          this.inside.addSelf(slots[i].offsetM, block);
        } else {
          const alongM = slots[j].positionM - slots[i].positionM;
          const gapM = alongM - this.model.slotLengthM;
          block.fill(0);
          this.outside.addPair(alongM, slots[j].offsetM - slots[i].offsetM, block);
          for (let m = 0; m < modes.length && modes[m].gamma.re * gapM < NEGLIGIBLE_NP; m++) {
            const { gamma } = modes[m];
            const weight = overlaps[m][i] * overlaps[m][j] * Math.exp(-gamma.re * gapM);
            const phaseRad = (m === 0 ? addedBeforeRad[j] - addedBeforeRad[i] : 0) - gamma.im * gapM;
            addScaled(block, modes[m].block, weight * Math.cos(phaseRad), weight * Math.sin(phaseRad));
          }
        }
        for (let p = 0; p < SINES; p++) {
          for (let q = 0; q < SINES; q++) {
            const entry = 2 * ((j * SINES + q) * size + i * SINES + p);
            matrix[entry] = block[2 * (p * SINES + q)];
            matrix[entry + 1] = block[2 * (p * SINES + q) + 1];
          }
        }
      }
    }
  }
}

function put(array: Float64Array, index: number, value: Complex): void {
  array[2 * index] = value.re;
  array[2 * index + 1] = value.im;
}

function addScaled(target: Float64Array, source: Float64Array, re: number, im: number): void {
  for (let i = 0; i < source.length; i += 2) {
    target[i] += source[i] * re - source[i + 1] * im;
    target[i + 1] += source[i] * im + source[i + 1] * re;
  }
}

/** Σ aᵢ bᵢ, with no conjugate. */
function dot(a: Float64Array, b: Float64Array): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] - a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  return complex(re, im);
}
