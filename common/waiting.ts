import { setTimeout as delay } from "node:timers/promises";
import { AnechoicError } from "./errors.ts";

export function throwIfInterrupted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new AnechoicError("interrupted", "Interrupted.");
}

/** Waits, but throws `interrupted` as soon as the signal fires. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => undefined);
  throwIfInterrupted(signal);
}

/** Like `Promise.all`, but it fails only once all have ended, so that nothing is left running behind an error. */
export async function together(work: readonly Promise<unknown>[]): Promise<void> {
  for (const result of await Promise.allSettled(work)) if (result.status === "rejected") throw result.reason;
}

/** Runs one piece of work at a time, in the order asked. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return result;
  }
}
