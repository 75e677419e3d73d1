import type { Identity, Role, Settings } from "../../drivers/instruments.ts";
import type { Bench } from "../formats/bench-file.ts";
import type { Pattern } from "../rf/pattern.ts";

export type RunStatus = "running" | "complete" | "interrupted" | "failed";

/** What the operator says of a run. */
export interface RunLabels {
  readonly operator?: string;
  readonly antenna?: string;
  readonly notes?: string;
}

export interface InstrumentRecord {
  readonly role: Role;
  readonly driver: string;
  readonly identity: Identity;
  readonly settings: Settings;
}

/** How a run was measured. */
export interface RunSetup {
  readonly bench: Bench;
  readonly instruments: readonly InstrumentRecord[];
  /** Of a cut: every angle that was asked for, in order. */
  readonly anglesDeg?: readonly number[];
  readonly receiver?: "spectrum" | "network";
}

export interface NewRun extends RunLabels {
  readonly kind: "pattern" | "network";
  readonly emulated: boolean;
  /** Angles of a pattern, or frequencies of a network. */
  readonly plannedPoints: number;
  readonly frequenciesHz: readonly number[];
  readonly quantity?: Pattern["quantity"];
  readonly gainKind?: Pattern["gainKind"];
  readonly distanceM?: number;
  readonly referenceOhms?: readonly number[];
  /** An imported run has none. */
  readonly setup?: RunSetup;
}

export interface Run extends NewRun {
  readonly id: number;
  readonly status: RunStatus;
  readonly points: number;
  readonly startedAt: string;
  readonly endedAt?: string;
  readonly importedFrom?: string;
  readonly warnings: readonly string[];
  /** Its process died without ending it, and so without making the bench safe. */
  readonly killed: boolean;
  readonly error?: string;
}
