import { roundTo } from "../../common/numbers.ts";
import type { BoardModel, Design } from "../antenna/design.ts";
import { propagation } from "../antenna/guide.ts";
import type { Slot } from "../antenna/slots.ts";
import type { Variable } from "../optimize/problem.ts";
import type { Random } from "../optimize/random.ts";
import { LIGHT_M_PER_S, toRadians, wavenumber } from "../rf/units.ts";

/** Tables are written to a micrometre. */
export const TABLE_STEP_M = 1e-6;

/**
 * How a slot table is spelt as the optimizer's variables: for each slot in turn, its distance from the slot before
 * (from port 1 for the first, which is fixed) and its offset. The bounds keep every table buildable.
 */
export class Layout {
  readonly variables: readonly Variable[];
  private readonly design: Design;
  private readonly count: number;

  constructor(design: Design, count: number) {
    const { guide, slots } = design;
    const wavelengthM = LIGHT_M_PER_S / design.frequencyHz;
    // A slot's width of copper stays between two slots, and half of one between a slot and the vias.
    const closestM = slots.lengthM + slots.widthM;
    const mostOffsetM = Math.max(0, (guide.widthM - guide.viaDiameterM) / 2 - slots.widthM);
    const leadM = roundTo(Math.max(wavelengthM / 4, 0.75 * slots.lengthM), 1e-4);
    const spacing = { min: closestM, max: Math.max(wavelengthM, 2 * closestM), scale: wavelengthM / 60 };
    const offset = { min: -mostOffsetM, max: mostOffsetM, scale: guide.widthM / 120 };
    this.design = design;
    this.count = count;
    this.variables = Array.from({ length: count }, (_, i) => [
      i === 0 ? { ...spacing, min: leadM, max: leadM } : spacing,
      offset,
    ]).flat();
  }

  static isOffset(index: number): boolean {
    return index % 2 === 1;
  }

  toSlots(values: readonly number[]): Slot[] {
    let positionM = 0;
    return Array.from({ length: this.count }, (_, i) => {
      positionM += values[2 * i];
      return { positionM, offsetM: values[2 * i + 1] };
    });
  }

  /**
   * A first guess: the beam's angles dealt out along the guide, the largest nearest the feed, and slots on
   * alternating sides that leak more as the wave weakens.
   */
  guess(model: BoardModel, random: Random): number[] {
    const { mask, guide } = this.design;
    const index = this.guideIndex(model) + random.uniform(-0.04, 0.08);
    const [firstDeg, lastDeg] = [mask.toDeg + random.uniform(-2, 8), mask.fromDeg + random.uniform(-5, 2)];
    const bend = Math.exp(random.uniform(-1, 0.3));
    const firstOffsetM = guide.widthM * random.uniform(0.008, 0.03);
    const lastOffsetM = guide.widthM * random.uniform(0.02, 0.06);
    return Array.from({ length: this.count }, (_, i) => {
      const along = i / Math.max(1, this.count - 1);
      const sine = Math.sin(toRadians(firstDeg + (lastDeg - firstDeg) * along ** bend));
      return [
        this.spacingM(index - sine),
        (i % 2 === 0 ? 1 : -1) * (firstOffsetM + (lastOffsetM - firstOffsetM) * along),
      ];
    }).flat();
  }

  /** A table that was drawn for one model, re-spaced so that on another each slot still aims the same way. */
  respaced(slots: readonly Slot[], drawnFor: BoardModel, builtOn: BoardModel): number[] {
    const shift = this.guideIndex(builtOn) - this.guideIndex(drawnFor);
    return slots.flatMap(({ positionM, offsetM }, i) => {
      if (i === 0) return [positionM, offsetM];
      const slowing = LIGHT_M_PER_S / this.design.frequencyHz / (2 * (positionM - slots[i - 1].positionM));
      return [this.spacingM(slowing + shift), offsetM];
    });
  }

  /** β/k₀ of the bare guide. */
  private guideIndex(model: BoardModel): number {
    return propagation(model, this.design.frequencyHz).im / wavenumber(this.design.frequencyHz);
  }

  /** Slots alternate sides, so sin θ = β/k₀ − λ₀/(2P). This is P for a given β/k₀ − sin θ. */
  private spacingM(slowing: number): number {
    return LIGHT_M_PER_S / this.design.frequencyHz / (2 * Math.max(slowing, 0.1));
  }
}
