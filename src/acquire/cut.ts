import { AnechoicError, messageOf } from "../../common/errors.ts";
import { clamp } from "../../common/numbers.ts";
import type { Role } from "../../drivers/instruments.ts";
import type { Motion } from "../../drivers/turntables/motion.ts";
import { formatFrequencies } from "../rf/units.ts";
import type { PatternPoint } from "../store/readings.ts";
import type { Run } from "../store/run.ts";
import type { Store } from "../store/store.ts";
import { type CutPlan, planCut } from "./cut-plan.ts";
import { LEAST_SIGNAL_DB, openReceiver, type Receiver, receiverRoles } from "./receivers.ts";
import type { CutRequest } from "./requests.ts";
import { isInterruption, needed, type Rig, type Session, withSession } from "./session.ts";
import { openMotion, toAntennaDeg, toTableDeg } from "./turntable.ts";

/** A failure that left a run behind. */
export class RunError extends AnechoicError {
  readonly run: Run;

  constructor(cause: AnechoicError, run: Run) {
    const next = run.status === "complete" ? "" : ` To finish it: anechoic resume ${run.id}`;
    super(cause.code, `${cause.message} Run ${run.id} keeps its ${run.points} of ${run.plannedPoints} points.${next}`, {
      cause,
    });
    this.run = run;
  }
}

/** A bench that is ready for a cut, with RF on. */
export interface Range {
  readonly session: Session;
  readonly roles: readonly Role[];
  readonly motion: Motion;
  /** Where the table stood, or the nearest angle within its limits. */
  readonly foundDeg: number;
  readonly noiseFloors: Receiver["noiseFloors"];
  /** Turns to an antenna angle, and reads there. */
  measureAt(angleDeg: number): Promise<PatternPoint>;
}

/** A stepped pattern cut. Each point is committed before the table moves on. */
export function measureCut(store: Store, rig: Rig, request: CutRequest): Promise<Run> {
  const plan = planCut(rig.bench, request);
  const { anglesDeg, frequenciesHz, kind } = plan;
  const { operator, antenna, notes } = request;
  return runCut(store, rig, plan, async ({ session, roles, noiseFloors }) => {
    const setup = { bench: rig.bench, instruments: session.instruments(roles), anglesDeg, receiver: kind };
    const run = {
      operator,
      antenna,
      notes,
      setup,
      frequenciesHz,
      emulated: session.emulated,
      distanceM: rig.bench.range?.distanceM,
    };
    return store.atomically(() => {
      const id = store.runs.begin({ ...run, kind: "pattern", quantity: "level_db", plannedPoints: anglesDeg.length });
      store.readings.addNoiseFloors(id, noiseFloors);
      return id;
    });
  });
}

/** Readies the bench, has `claim` begin or reopen a run, and measures the points that the run lacks. */
export async function runCut(
  store: Store,
  rig: Rig,
  plan: CutPlan,
  claim: (range: Range) => Promise<number>,
): Promise<Run> {
  const { anglesDeg } = plan;
  const roles = ["turntable", ...receiverRoles(plan.kind)] as const;
  let id: number | undefined;
  const onRetry = (failure: string): void => {
    if (id !== undefined) store.runs.addEvent(id, `Reconnected after: ${failure}`);
  };
  try {
    return await withSession(rig, { purpose: "a cut", roles }, async (session) => {
      const range = await openRange(session, roles, plan, onRetry);
      try {
        const run = await claim(range);
        id = run;
        for (let point = store.runs.get(run).points; point < anglesDeg.length; point++) {
          store.readings.appendPoint(run, point, await range.measureAt(anglesDeg[point]));
          rig.onProgress?.({ run, done: point + 1, total: anglesDeg.length });
        }
        finish(store, run);
        // The next process could not tell 360° from 0°, and would wind the cable another turn.
        if (range.motion.isWrapped) await session.persist(() => range.motion.moveTo(range.foundDeg, session.signal));
        return store.runs.get(run);
      } catch (error) {
        throw store.explain(error);
      }
    });
  } catch (error) {
    throw id === undefined ? error : abandon(store, id, error);
  }
}

async function openRange(
  session: Session,
  roles: readonly Role[],
  plan: CutPlan,
  onRetry: (failure: string) => void,
): Promise<Range> {
  const { bench, signal } = session;
  const motion = await openMotion(session);
  checkTravel(
    motion,
    plan.anglesDeg.map((angleDeg) => toTableDeg(bench, angleDeg)),
  );
  const { minDeg, maxDeg } = needed(bench, "turntable");
  const foundDeg = clamp((await session.persist(() => motion.checkStart(signal))) ?? 0, minDeg, maxDeg);
  let receiver = await session.persist(() => openReceiver(session, plan.kind, plan.frequenciesHz));
  session.goLive("turntable");
  const settings = (): string => JSON.stringify(session.instruments(roles));
  const first = settings();
  const measureAt = (angleDeg: number): Promise<PatternPoint> =>
    session.persist(async (failure) => {
      if (failure !== undefined) {
        onRetry(failure);
        receiver = await openReceiver(session, plan.kind, plan.frequenciesHz);
        if (settings() !== first) {
          throw new AnechoicError(
            "bench-changed",
            "After the connection came back, an instrument's settings or calibration differed. Did it restart?",
          );
        }
      }
      const tableDeg = await motion.moveTo(toTableDeg(bench, angleDeg), signal);
      const readings = await receiver.read();
      await motion.confirmAt(tableDeg);
      return { angleDeg, reachedDeg: toAntennaDeg(bench, tableDeg), readings };
    });
  return { session, roles, motion, foundDeg, noiseFloors: receiver.noiseFloors, measureAt };
}

function checkTravel(motion: Motion, tableDeg: readonly number[]): void {
  const { resolutionDeg } = motion.table;
  const stepDeg = Number(Math.abs(tableDeg[1] - tableDeg[0]).toPrecision(6));
  if (stepDeg < resolutionDeg) {
    throw new AnechoicError(
      "out-of-range",
      `A step of ${stepDeg}° is finer than the ${resolutionDeg}° that the turntable resolves.`,
    );
  }
  for (const endDeg of [tableDeg[0], tableDeg[tableDeg.length - 1]]) motion.checkTarget(endDeg);
}

function finish(store: Store, run: number): void {
  const lostHz = store.readings.lostInNoise(run, LEAST_SIGNAL_DB);
  store.atomically(() => {
    if (lostHz.length > 0) {
      const problem = `At ${formatFrequencies(lostHz)} no reading is ${LEAST_SIGNAL_DB} dB above the noise floor`;
      store.runs.addWarning(
        run,
        `${problem}, so the cut may show only noise. Check the cables and the generator's level.`,
      );
    }
    store.runs.end(run, "complete");
  });
}

/** Marks the run, and gives the error to throw. */
function abandon(store: Store, id: number, error: unknown): unknown {
  const status = isInterruption(error) ? "interrupted" : "failed";
  let run: Run | undefined;
  try {
    run = store.runs.get(id);
    if (run.status === "running") {
      run = { ...run, status };
      store.runs.end(id, status, messageOf(error));
    }
  } catch {
    // The database is what failed. The run shows as interrupted once this process has gone.
  }
  return run && error instanceof AnechoicError ? new RunError(error, run) : error;
}
