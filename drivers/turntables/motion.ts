import { AnechoicError } from "../../common/errors.ts";
import { clamp, roundTo, tidy, wrapDeg } from "../../common/numbers.ts";
import { pause, throwIfInterrupted } from "../../common/waiting.ts";
import type { Span, Turntable } from "../instruments.ts";

export interface Patience {
  /** A table that has not moved for this long, short of its target, has stalled. */
  readonly stallMs: number;
  /** A table with no busy flag has arrived when it has stood at its target for this long. */
  readonly steadyMs: number;
  /** A table that stands near its target, but not on it, is given this long to creep the rest. */
  readonly creepMs: number;
}

const PATIENCE: Patience = { stallMs: 5000, steadyMs: 300, creepMs: 1200 };
/** A move may take as long as it would at this speed, on top of two stalls' time. */
const SLOWEST_DEG_PER_S = 0.2;
/** A table this far outside the stretch from its start to its target is running away. */
const RUNAWAY_DEG = 5;

/**
 * Supervised moves, in the table's own unwrapped angles. It keeps within the cable's limits, follows a controller that
 * counts modulo 360°, and bounds every wait. Whoever catches its errors stops the table.
 */
export class Motion {
  readonly resolutionDeg: number;
  private readonly table: Turntable;
  private readonly label: string;
  private readonly limits: Span;
  private readonly patience: Patience;
  private lastDeg?: number;
  /** What was added to the last report to unwrap it. */
  private turnsDeg = 0;

  constructor(table: Turntable, label: string, limits: Span, patience = PATIENCE) {
    this.table = table;
    this.label = label;
    this.limits = limits;
    this.patience = patience;
    this.resolutionDeg = table.resolutionDeg;
  }

  /** Whether the controller now reports another angle than the true one, which the next process could not know. */
  get isWrapped(): boolean {
    return this.turnsDeg !== 0;
  }

  async where(): Promise<number> {
    return (await this.look()).angleDeg;
  }

  /** Throws unless the table may go to this angle. */
  checkTarget(targetDeg: number): void {
    const bounds: [string, Span | undefined][] = [
      ["the bench's", this.limits],
      ["its controller's", this.table.limitsDeg],
    ];
    for (const [whose, span] of bounds) {
      if (span && !(targetDeg >= span.min && targetDeg <= span.max)) {
        const message = `${this.label} may not go to ${targetDeg}°: ${whose} limits are ${span.min}° to ${span.max}°.`;
        throw new AnechoicError("out-of-range", message);
      }
    }
  }

  /** Throws if the table stands where a move could wind the cable up. */
  async checkStart(): Promise<number> {
    const hereDeg = await this.where();
    const slackDeg = Math.max(1, this.table.toleranceDeg);
    const within = (angleDeg: number): boolean =>
      angleDeg >= this.limits.min - slackDeg && angleDeg <= this.limits.max + slackDeg;
    if (!within(hereDeg) && (within(hereDeg - 360) || within(hereDeg + 360))) {
      throw this.failure(
        `reports ${hereDeg}°, outside the bench's limits of ${this.limits.min}° to ${this.limits.max}°. It may have run ` +
          "past them, or it may count from 0° to 360°, so either way back could wind up the cable. Look at the cable; " +
          "then bring the table back with its own controls, or correct min and max.",
      );
    }
    return hereDeg;
  }

  /** Resolves with the angle reached, once the table is at rest. */
  async moveTo(wantedDeg: number, signal?: AbortSignal): Promise<number> {
    this.checkTarget(wantedDeg);
    const { resolutionDeg, toleranceDeg } = this.table;
    const { stallMs, steadyMs, creepMs } = this.patience;
    const targetDeg = this.nearestAllowed(wantedDeg);
    const startDeg = await this.checkStart();
    throwIfInterrupted(signal);
    const isOn = (angleDeg: number): boolean => Math.abs(angleDeg - targetDeg) < 0.75 * resolutionDeg;
    // A forced-direction move of no length can be taken as a whole turn.
    if (!isOn(startDeg)) await this.table.startMove(targetDeg, targetDeg > startDeg ? 1 : -1);

    const startedMs = performance.now();
    const allowedMs = 2 * stallMs + (1000 * Math.abs(targetDeg - startDeg)) / SLOWEST_DEG_PER_S;
    const [lowDeg, highDeg] = [Math.min(startDeg, targetDeg), Math.max(startDeg, targetDeg)];
    const way = `on its way from ${startDeg}° to ${targetDeg}°`;
    let still = { angleDeg: startDeg, sinceMs: startedMs };
    for (;;) {
      const { angleDeg, moving } = await this.look();
      const nowMs = performance.now();
      // An encoder's last digit may flicker at rest.
      if (Math.abs(angleDeg - still.angleDeg) > 1.5 * resolutionDeg) still = { angleDeg, sinceMs: nowMs };
      const stillMs = nowMs - still.sinceMs;
      if (!moving && isOn(angleDeg) && (moving === false || stillMs >= steadyMs)) return angleDeg;
      if (!moving && Math.abs(angleDeg - targetDeg) <= toleranceDeg && stillMs >= creepMs) return angleDeg;
      if (angleDeg < lowDeg - RUNAWAY_DEG || angleDeg > highDeg + RUNAWAY_DEG) {
        throw this.failure(`ran to ${angleDeg}° ${way}. Check the cable wrap and the controller's settings.`);
      }
      if (stillMs > stallMs) {
        throw this.failure(
          `stopped at ${angleDeg}° ${way}, and did not move for ${stallMs / 1000} s. Check the cable wrap.`,
        );
      }
      if (nowMs - startedMs > allowedMs) {
        throw this.failure(
          `had not come to rest after ${Math.round(allowedMs / 1000)} s ${way}. Check its speed and its drive.`,
        );
      }
      // Polling in step with the time spent keeps its cost under 3 % of a move, however fast the table is.
      await pause(clamp((nowMs - startedMs) / 40, 1, 50), signal);
    }
  }

  /** Throws if the table has left the angle that it was brought to. */
  async confirmAt(angleDeg: number): Promise<void> {
    const nowDeg = await this.where();
    if (Math.abs(nowDeg - angleDeg) > 2.5 * this.table.resolutionDeg) {
      throw this.failure(`moved from ${angleDeg}° to ${nowDeg}° during a reading. Is someone else driving it?`);
    }
  }

  /** The nearest angle that the controller can be told, and that is within the limits. */
  private nearestAllowed(angleDeg: number): number {
    const { resolutionDeg } = this.table;
    const nearDeg = roundTo(angleDeg, resolutionDeg);
    if (nearDeg > this.limits.max) return tidy(nearDeg - resolutionDeg);
    return nearDeg < this.limits.min ? tidy(nearDeg + resolutionDeg) : nearDeg;
  }

  private async look(): Promise<{ angleDeg: number; moving?: boolean }> {
    const { angleDeg: reportedDeg, moving } = await this.table.state();
    const lastDeg = this.lastDeg ?? reportedDeg;
    // Only a report within one turn can be a wrapped one. No table makes half a turn between two looks.
    const wraps = Math.abs(reportedDeg) <= 360 && Math.abs(reportedDeg - lastDeg) > 180;
    this.turnsDeg = wraps ? Math.round(lastDeg + wrapDeg(reportedDeg - lastDeg) - reportedDeg) : 0;
    this.lastDeg = roundTo(reportedDeg + this.turnsDeg, 1e-6);
    return { angleDeg: this.lastDeg, moving };
  }

  private failure(problem: string): AnechoicError {
    return new AnechoicError("motion", `${this.label} ${problem}`);
  }
}
