import { DEFAULT_DESIGN, type Design } from "../antenna/design.ts";
import { checkSlots, type Slot } from "../antenna/slots.ts";
import type { Bench } from "../formats/bench-file.ts";
import { packagedPath } from "../formats/files.ts";
import { readSlots } from "../formats/slot-csv.ts";
import { type Antenna, solvedAntenna } from "./antennas.ts";
import { buildBoard } from "./board-house.ts";
import { serveChamber } from "./served-chamber.ts";

export interface EmulatorOptions {
  readonly design?: Design;
  /** The first board on the table. Left out, it is the reference antenna's. */
  readonly slots?: readonly Slot[];
  /** Picks the boards' hidden errors and the noise. */
  readonly seed?: number;
  /** 1 is real time. */
  readonly speed?: number;
}

export interface Emulator {
  /** Reaches the emulated instruments. */
  readonly bench: Bench;
  /** Builds a table with the seed's hidden errors, and puts it on the turntable. */
  mount(slots: readonly Slot[]): void;
  close(): Promise<void>;
}

export const referenceSlotsPath = (): string => packagedPath("data/reference.slots.csv");

/** Starts an emulated chamber on free loopback ports. */
export async function startEmulator({
  design = DEFAULT_DESIGN,
  slots,
  seed = 1,
  speed = 1,
}: EmulatorOptions = {}): Promise<Emulator> {
  let antenna: Antenna;
  const mount = (table: readonly Slot[]): void => {
    checkSlots(table, design, "The slot table");
    antenna = solvedAntenna(buildBoard(design, table, seed), design.frequencyHz);
  };
  mount(slots ?? readSlots(referenceSlotsPath(), design));
  const { bench, close } = await serveChamber(() => antenna, { seed, speed, frequencyHz: design.frequencyHz });
  return { bench, mount, close };
}
