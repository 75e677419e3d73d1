import { AnechoicError } from "../../common/errors.ts";
import { roundTo } from "../../common/numbers.ts";
import { measureCut, RunError } from "../acquire/cut.ts";
import { planCut } from "../acquire/cut-plan.ts";
import type { CutRequest } from "../acquire/requests.ts";
import { needed, type Rig } from "../acquire/session.ts";
import { measureSparams } from "../acquire/sparams.ts";
import { toAntennaDeg } from "../acquire/turntable.ts";
import type { Design } from "../antenna/design.ts";
import type { Bench } from "../formats/bench-file.ts";
import { formatFrequencies } from "../rf/units.ts";
import type { RunLabels } from "../store/run.ts";
import type { Store } from "../store/store.ts";
import { attachReadings } from "./attach.ts";

export interface MeasureOptions extends Omit<RunLabels, "antenna"> {
  /** Awaited before each step with how to cable it, so that it can wait for the operator. */
  readonly beforeStep?: (cabling: string) => Promise<void>;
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
  rig: Rig,
  name: string,
  options: MeasureOptions = {},
): Promise<number> {
  const { design, boards } = store.loops.get(name);
  const board = boards.length;
  const labels = { operator: options.operator, notes: options.notes, antenna: `${name} board ${board}` };
  const request = { ...cutFor(design, rig.bench), ...labels };
  planCut(rig.bench, request);
  const { fromDeg, toDeg, stepDeg, frequenciesHz } = request;
  await options.beforeStep?.(
    `For a cut from ${fromDeg}° to ${toDeg}° by ${stepDeg}° at ${formatFrequencies(frequenciesHz)}, put a load on the guide's far end.`,
  );
  const cut = await measureCut(store, rig, request).catch((error) => {
    if (error instanceof RunError)
      error.message += `\nThen attach it to the board with "loop add" and --pattern ${error.run.id}.`;
    throw error;
  });
  attachReadings(store, name, { board, pattern: cut.id });
  if (rig.bench.networkAnalyzer) {
    await options.beforeStep?.(
      "For S-parameters, cable the network analyzer's port 1 to the feed, and its port 2 to the guide's far end.",
    );
    attachReadings(store, name, { board, sparams: (await measureSparams(store, rig, labels)).id });
  }
  return board;
}
