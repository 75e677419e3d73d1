import { AnechoicError, messageOf } from "../../common/errors.ts";
import { roundTo } from "../../common/numbers.ts";
import type { Motion } from "../../drivers/turntables/motion.ts";
import type { Bench } from "../formats/bench-file.ts";
import { formatFrequency } from "../rf/units.ts";
import type { Run } from "../store/run.ts";
import type { Store } from "../store/store.ts";
import { defaultReceiver, LEAST_SIGNAL_DB, openReceiver, type Receiver, receiverRoles } from "./receivers.ts";
import type { CutRequest, ReceiverKind, Watch } from "./requests.ts";
import { isInterruption, needed, withSession } from "./session.ts";
import { openMotion, toAntennaDeg, toTableDeg } from "./turntable.ts";

export const MAX_ANGLES = 36_001;
export const MAX_FREQUENCIES = 20_001;

/** A failure that left a run behind. */
export class RunError extends AnechoicError {
  readonly run: Run;

  constructor(cause: AnechoicError, run: Run) {
    super(cause.code, `${cause.message} Run ${run.id} keeps its ${run.points} of ${run.plannedPoints} points.`, {
      cause,
    });
    this.run = run;
  }
}

/** Checks all that can be checked without an instrument. */
export function planCut(
  bench: Bench,
  request: CutRequest,
): { anglesDeg: number[]; frequenciesHz: number[]; kind: ReceiverKind } {
  const { fromDeg, toDeg } = request;
  const stepDeg = Math.abs(request.stepDeg);
  const refuse = (message: string): never => {
    throw new AnechoicError("bad-argument", message);
  };
  if (!Number.isFinite(fromDeg + toDeg + stepDeg) || stepDeg === 0)
    refuse("A cut needs two angles and a step above zero.");
  const steps = Math.ceil(Math.abs(toDeg - fromDeg) / stepDeg - 1e-6);
  if (steps + 1 > MAX_ANGLES) refuse(`That step makes ${steps + 1} angles, and the limit is ${MAX_ANGLES}.`);
  const frequenciesHz = [...new Set(request.frequenciesHz)].sort((a, b) => a - b);
  if (frequenciesHz.length === 0 || !frequenciesHz.every((hz) => hz > 0 && hz < Infinity))
    refuse("A cut needs frequencies above zero.");
  if (frequenciesHz.length > MAX_FREQUENCIES) refuse(`A cut takes at most ${MAX_FREQUENCIES} frequencies.`);
  const kind = request.receiver ?? defaultReceiver(bench);
  for (const role of receiverRoles(kind)) needed(bench, role);
  for (const endDeg of [fromDeg, toDeg]) toTableDeg(bench, endDeg);
  // The last step is shorter where the step does not divide the span.
  const anglesDeg = Array.from({ length: steps }, (_, i) =>
    roundTo(fromDeg + Math.sign(toDeg - fromDeg) * stepDeg * i, 1e-9),
  );
  return { anglesDeg: [...anglesDeg, toDeg], frequenciesHz, kind };
}

/** A stepped pattern cut. Each point is committed before the table moves on. */
export async function measureCut(store: Store, bench: Bench, request: CutRequest, watch: Watch = {}): Promise<Run> {
  const { anglesDeg, frequenciesHz, kind } = planCut(bench, request);
  const { operator, antenna, notes } = request;
  let id: number | undefined;
  try {
    return await withSession(bench, ["turntable", ...receiverRoles(kind)], async (session) => {
      const motion = await openMotion(session);
      await checkTravel(motion, bench, request);
      const receiver = await openReceiver(session, kind, frequenciesHz, watch.signal);
      try {
        const setup = { bench, instruments: session.instruments(), anglesDeg };
        const run = store.atomically(() => {
          const described = {
            operator,
            antenna,
            notes,
            setup,
            frequenciesHz,
            emulated: session.emulated,
            distanceM: bench.range?.distanceM,
          };
          const begun = store.runs.begin({
            ...described,
            kind: "pattern",
            quantity: "level_db",
            plannedPoints: anglesDeg.length,
          });
          store.readings.addNoiseFloors(begun, receiver.noiseFloors);
          return begun;
        });
        id = run;
        const peaksDb = frequenciesHz.map(() => -Infinity);
        for (const [point, angleDeg] of anglesDeg.entries()) {
          const reachedDeg = await motion.moveTo(toTableDeg(bench, angleDeg), watch.signal);
          const readings = await receiver.read(watch.signal);
          await motion.confirmAt(reachedDeg);
          store.readings.appendPoint(run, point, { angleDeg, reachedDeg: toAntennaDeg(bench, reachedDeg), readings });
          for (const [i, { levelDb }] of readings.entries()) peaksDb[i] = Math.max(peaksDb[i], levelDb);
          watch.onProgress?.({ run, done: point + 1, total: anglesDeg.length });
        }
        store.runs.end(run, "complete", { warnings: signalWarnings(receiver, peaksDb) });
        // The next process could not tell 360° from 0°, and would wind the cable another turn.
        if (motion.isWrapped) await motion.moveTo(toTableDeg(bench, anglesDeg[0]), watch.signal);
        return store.runs.get(run);
      } catch (error) {
        throw store.explain(error);
      }
    });
  } catch (error) {
    throw id === undefined ? error : abandon(store, id, error);
  }
}

async function checkTravel(motion: Motion, bench: Bench, { fromDeg, toDeg, stepDeg }: CutRequest): Promise<void> {
  if (fromDeg !== toDeg && Math.abs(stepDeg) < motion.resolutionDeg) {
    const message = `A step of ${Math.abs(stepDeg)}° is finer than the ${motion.resolutionDeg}° that the turntable resolves.`;
    throw new AnechoicError("out-of-range", message);
  }
  for (const endDeg of [fromDeg, toDeg]) motion.checkTarget(toTableDeg(bench, endDeg));
  await motion.checkStart();
}

function signalWarnings({ noiseFloors }: Receiver, peaksDb: readonly number[]): string[] {
  const lost = noiseFloors.find(({ levelDb }, i) => peaksDb[i] - levelDb < LEAST_SIGNAL_DB);
  if (!lost) return [];
  const problem = `At ${formatFrequency(lost.frequencyHz)} no reading is ${LEAST_SIGNAL_DB} dB above the noise floor`;
  return [`${problem}, so the cut may show only noise. Check the cables and the generator's level.`];
}

/** Marks the run, and gives the error to throw. */
function abandon(store: Store, id: number, error: unknown): unknown {
  try {
    if (store.runs.get(id).status === "running") {
      store.runs.end(id, isInterruption(error) ? "interrupted" : "failed", { error: messageOf(error) });
    }
    return error instanceof AnechoicError ? new RunError(error, store.runs.get(id)) : error;
  } catch {
    // The database is what failed. The run shows as interrupted once this process has gone.
    return error;
  }
}
