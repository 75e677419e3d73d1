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
