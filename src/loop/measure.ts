import { AnechoicError } from "../../common/errors.ts";
import { roundTo } from "../../common/numbers.ts";
import { measureCut, planCut } from "../acquire/cut.ts";
import type { CutRequest, Watch } from "../acquire/requests.ts";
import { needed } from "../acquire/session.ts";
import { measureSparams } from "../acquire/sparams.ts";
import { toAntennaDeg } from "../acquire/turntable.ts";
import type { Design } from "../antenna/design.ts";
import type { Bench } from "../formats/bench-file.ts";
import type { RunLabels } from "../store/run.ts";
import type { Store } from "../store/store.ts";
import { attachReadings } from "./attach.ts";

export type LoopStep = { readonly kind: "cut"; readonly request: CutRequest } | { readonly kind: "sparams" };

export interface MeasureOptions extends Omit<RunLabels, "antenna"> {
  readonly signal?: AbortSignal;
  /** Calls `take` when the step may begin, so that it can first wait for the operator to change the cabling. */
  readonly aroundStep?: (step: LoopStep, take: (onProgress?: Watch["onProgress"]) => Promise<void>) => Promise<void>;
}

/** The beam's shift over these shows the guide's dispersion, which tells εr from the guide's width. */
const CUT_FREQUENCIES = [0.98, 1, 1.02];

/** ±90° by 1°, or as much of it as the cable allows. */
function cutFor(design: Design, bench: Bench): CutRequest {
  const { minDeg, maxDeg } = needed(bench, "turntable");
  const reachDeg = [minDeg, maxDeg].map((limitDeg) => toAntennaDeg(bench, limitDeg));
  const [fromDeg, toDeg] = [
    Math.max(-90, Math.ceil(Math.min(...reachDeg))),
    Math.min(90, Math.floor(Math.max(...reachDeg))),
  ];
  if (fromDeg > -80 || toDeg < 80) {
    const allowed = `${Math.min(...reachDeg)}° to ${Math.max(...reachDeg)}°`;
    throw new AnechoicError(
      "out-of-range",
      `A board can pass only on a cut that reaches ±80°, and the turntable's limits allow ${allowed}.`,
    );
  }
  return {
    frequenciesHz: CUT_FREQUENCIES.map((share) => roundTo(share * design.frequencyHz, 1)),
    fromDeg,
    toDeg,
    stepDeg: 1,
  };
}

/** Measures the current board: a cut, then S-parameters if the bench can. Each is attached as soon as it is whole. */
export async function measureBoard(
  store: Store,
  bench: Bench,
  name: string,
  options: MeasureOptions = {},
): Promise<number> {
  const { design, boards } = store.loops.get(name);
  const board = boards.length;
  const labels = { operator: options.operator, notes: options.notes, antenna: `${name} board ${board}` };
  const request = { ...cutFor(design, bench), ...labels };
  planCut(bench, request);
  const { signal, aroundStep = (_, take) => take() } = options;
  await aroundStep({ kind: "cut", request }, async (onProgress) => {
    attachReadings(store, name, {
      board,
      pattern: (await measureCut(store, bench, request, { signal, onProgress })).id,
    });
  });
  if (bench.networkAnalyzer) {
    await aroundStep({ kind: "sparams" }, async () => {
      attachReadings(store, name, { board, sparams: (await measureSparams(store, bench, labels, signal)).id });
    });
  }
  return board;
}
