import type { Design } from "../antenna/design.ts";
import { leakageOnDesign } from "../antenna/heat.ts";
import { guideLengthM } from "../antenna/slots.ts";
import type { Leakage } from "../rf/leakage.ts";
import { judgeCut } from "../rf/mask.ts";
import { asNetwork, asPattern } from "../rf/measurement.ts";
import { type Network, networkFigures } from "../rf/network.ts";
import { cutAt, type Pattern } from "../rf/pattern.ts";
import type { Board, Loop } from "../store/loops.ts";
import type { Store } from "../store/store.ts";

/** A board that has a pattern, judged against the mask at the design frequency. */
export interface BoardResult {
  readonly board: Board;
  readonly pattern: Pattern;
  readonly network?: Network;
  readonly rippleDb: number | null;
  readonly sidelobeDb: number | null;
  readonly s11Db: number | null;
  /** Over the whole guide, with heat estimated from the design. */
  readonly leakage: Leakage | null;
  /** Null where the readings neither pass nor fail the board. */
  readonly pass: boolean | null;
  readonly emulated: boolean;
  readonly warnings: string[];
}

export interface LoopStatus {
  readonly loop: Loop;
  readonly current: Board;
  readonly results: BoardResult[];
  /** The first board that passed, or else the one that came nearest. */
  readonly best?: BoardResult;
}

export function loopStatus(store: Store, name: string): LoopStatus {
  const loop = store.loops.get(name);
  const results = loop.boards.flatMap((board) => judgeBoard(store, loop.design, board) ?? []);
  const { mask } = loop.design;
  // A decibel of ripple counts as three of sidelobe or match.
  const miss = ({ rippleDb, sidelobeDb, s11Db }: BoardResult): number =>
    Math.max(
      3 * ((rippleDb ?? 100) - mask.rippleDb),
      (sidelobeDb ?? 100) - mask.sidelobeDb,
      (s11Db ?? -100) - mask.s11Db,
    );
  const best = results.find(({ pass }) => pass) ?? results.toSorted((a, b) => miss(a) - miss(b)).at(0);
  return { loop, current: loop.boards[loop.boards.length - 1], results, best };
}

function judgeBoard(store: Store, design: Design, board: Board): BoardResult | undefined {
  if (board.patternRun === undefined) return undefined;
  const { frequencyHz, mask } = design;
  const patternRun = store.runs.get(board.patternRun);
  const networkRun = board.networkRun === undefined ? undefined : store.runs.get(board.networkRun);
  const pattern = asPattern(store.readings.of(patternRun), `Run ${patternRun.id}`);
  const network = networkRun && asNetwork(store.readings.of(networkRun), `Run ${networkRun.id}`);
  const { rippleDb, sidelobeDb, pass, warnings } = judgeCut(cutAt(pattern, frequencyHz), mask);
  const s11Db = network ? networkFigures(network, frequencyHz).s11Db : null;
  const leakage =
    network?.s.length === 2
      ? leakageOnDesign({ network, lengthM: guideLengthM(board.slots) }, frequencyHz, { design })
      : null;
  return {
    board,
    pattern,
    network,
    rippleDb,
    sidelobeDb,
    s11Db,
    leakage,
    pass: s11Db !== null && s11Db >= mask.s11Db ? false : pass,
    emulated: pattern.emulated || network?.emulated === true,
    warnings: [
      ...patternRun.warnings,
      ...warnings,
      ...(networkRun?.warnings ?? [
        "It has no S-parameters, so its pattern alone decides and its match is not judged.",
      ]),
      ...(leakage?.warnings ?? []),
    ],
  };
}
