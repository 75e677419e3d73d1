import { AnechoicError } from "../../common/errors.ts";
import { roundTo } from "../../common/numbers.ts";
import { Motion } from "../../drivers/turntables/motion.ts";
import type { Bench } from "../formats/bench-file.ts";
import { needed, type Session, withSession } from "./session.ts";

export interface TablePosition {
  readonly antennaDeg: number;
  readonly tableDeg: number;
  readonly warnings: string[];
}

/** Drops the noise of the subtraction, and nothing that a table could resolve. */
const ANGLE_STEP_DEG = 1e-9;

export function toAntennaDeg(bench: Bench, tableDeg: number): number {
  const { direction, offsetDeg } = needed(bench, "turntable");
  return roundTo(direction * (tableDeg - offsetDeg), ANGLE_STEP_DEG);
}

/** Refuses an angle that lies beyond the cable's limits. */
export function toTableDeg(bench: Bench, antennaDeg: number): number {
  const { direction, offsetDeg, minDeg, maxDeg } = needed(bench, "turntable");
  const tableDeg = roundTo(offsetDeg + direction * antennaDeg, ANGLE_STEP_DEG);
  if (tableDeg >= minDeg && tableDeg <= maxDeg) return tableDeg;
  const [fromDeg, toDeg] = [minDeg, maxDeg].map((limitDeg) => toAntennaDeg(bench, limitDeg)).sort((a, b) => a - b);
  const own = fromDeg === minDeg && toDeg === maxDeg ? "" : ` (the table's ${minDeg}° to ${maxDeg}°)`;
  const message = `${antennaDeg}° is beyond the turntable's travel limits, which allow ${fromDeg}° to ${toDeg}°${own}. Nothing has moved.`;
  throw new AnechoicError("out-of-range", message);
}

export async function openMotion(session: Session): Promise<Motion> {
  const { minDeg, maxDeg } = needed(session.bench, "turntable");
  const { device, label } = await session.open("turntable");
  return new Motion(device, label, { min: minDeg, max: maxDeg });
}

function position(bench: Bench, tableDeg: number, warnings: string[] = []): TablePosition {
  return { antennaDeg: toAntennaDeg(bench, tableDeg), tableDeg, warnings };
}

export function whereIsTable(bench: Bench): Promise<TablePosition> {
  return withSession(bench, ["turntable"], async (session) =>
    position(bench, await (await openMotion(session)).where()),
  );
}

export function moveTable(bench: Bench, antennaDeg: number, signal?: AbortSignal): Promise<TablePosition> {
  const targetDeg = toTableDeg(bench, antennaDeg);
  return withSession(bench, ["turntable"], async (session) => {
    const motion = await openMotion(session);
    const reachedDeg = await motion.moveTo(targetDeg, signal);
    const wrapped = `The controller counts modulo 360°, so the next command cannot know that the table is at ${reachedDeg}°. Turn it back with its own controls.`;
    return position(bench, reachedDeg, motion.isWrapped ? [wrapped] : []);
  });
}

/** The position is where the table was when it was told to stop; it may still be braking. */
export function stopTable(bench: Bench): Promise<TablePosition> {
  return withSession(bench, ["turntable"], async (session) => {
    await (await session.open("turntable")).device.stop();
    return position(bench, await (await openMotion(session)).where());
  });
}
