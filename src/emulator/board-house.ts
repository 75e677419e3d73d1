import { type BoardModel, type Design, nominalModel } from "../antenna/design.ts";
import type { Slot } from "../antenna/slots.ts";
import { seededRandom } from "../optimize/random.ts";

/** How far a board can differ from its drawing. */
export interface Tolerances {
  /** εr is off by an amount within this span, either way. */
  readonly permittivity: readonly [least: number, most: number];
  /** Either way, uniform. */
  readonly guideWidthM: number;
  readonly slotSizeM: number;
  /** The standard deviation of each slot's offset and position. */
  readonly etchingM: number;
}

const TOLERANCES: Tolerances = {
  permittivity: [0.1, 0.2],
  guideWidthM: 0.1e-3,
  slotSizeM: 50e-6,
  etchingM: 25e-6,
};

export interface BuiltBoard {
  readonly model: BoardModel;
  readonly slots: readonly Slot[];
}

/** The seed picks a board house, whose errors are the same on each of its boards. Etching is new for each table. */
export function buildBoard(design: Design, drawn: readonly Slot[], seed: number, tolerances = TOLERANCES): BuiltBoard {
  const house = seededRandom(seed, "board house");
  const within = (limit: number): number => house.uniform(-limit, limit);
  const nominal = nominalModel(design);
  const model = {
    ...nominal,
    permittivity: nominal.permittivity + Math.sign(within(1)) * house.uniform(...tolerances.permittivity),
    guideWidthM: nominal.guideWidthM + within(tolerances.guideWidthM),
    slotLengthM: nominal.slotLengthM + within(tolerances.slotSizeM),
    slotWidthM: nominal.slotWidthM + within(tolerances.slotSizeM),
  };
  const nanometres = drawn.map(({ positionM, offsetM }) => [positionM, offsetM].map((m) => Math.round(m * 1e9)));
  const etching = seededRandom(seed, `etching ${nanometres}`);
  const slots = drawn.map(({ positionM, offsetM }) => ({
    positionM: positionM + tolerances.etchingM * etching.normal(),
    offsetM: offsetM + tolerances.etchingM * etching.normal(),
  }));
  return { model, slots };
}
