import { setTimeout as delay } from "node:timers/promises";

/** The chamber's own time, which may run faster than the wall's. */
export class Clock {
  private readonly speed: number;
  private readonly startedMs = performance.now();

  constructor(speed: number) {
    this.speed = speed;
  }

  nowS(): number {
    return ((performance.now() - this.startedMs) * this.speed) / 1000;
  }

  /** A wait too short for a timer is skipped, or it would last a timer's whole tick. */
  async sleep(seconds: number): Promise<void> {
    const ms = (1000 * seconds) / this.speed;
    if (ms >= 0.5) await delay(ms, undefined, { ref: false });
  }
}
