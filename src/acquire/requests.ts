import type { Prompt } from "../../drivers/instruments.ts";
import type { RunLabels } from "../store/run.ts";

export type ReceiverKind = "spectrum" | "network";

/** Angles are the antenna's. The cut runs from `fromDeg` towards `toDeg`, either way. */
export interface CutRequest extends RunLabels {
  readonly frequenciesHz: readonly number[];
  readonly fromDeg: number;
  readonly toDeg: number;
  readonly stepDeg: number;
  /** Left out, it is the generator and spectrum analyzer where the bench has them. */
  readonly receiver?: ReceiverKind;
}

/** How a caller follows the work, and steers it. */
export interface Watch {
  /** Stops the work safely. */
  readonly signal?: AbortSignal;
  /** Called after each point is on the disk. */
  readonly onProgress?: (progress: { run: number; done: number; total: number }) => void;
  /** Hears of what is put right without the operator, such as a dropped connection. */
  readonly onNotice?: (message: string) => void;
  /** For a table that is turned by hand. */
  readonly prompt?: Prompt;
}

/** What is left out stays as the analyzer has it, which is the sweep that was calibrated. */
export interface SparamsRequest extends RunLabels {
  readonly startHz?: number;
  readonly stopHz?: number;
  readonly points?: number;
}
