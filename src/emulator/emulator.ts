import { AnechoicError } from "../../common/errors.ts";
import { tidy } from "../../common/numbers.ts";
import { DEFAULT_DESIGN, type Design } from "../antenna/design.ts";
import { checkSlots, type Slot } from "../antenna/slots.ts";
import type { Bench } from "../formats/bench-file.ts";
import { packagedPath } from "../formats/files.ts";
import { readSlots } from "../formats/slot-csv.ts";
import { type Antenna, solvedAntenna } from "./antennas.ts";
import { buildBoard } from "./board-house.ts";
import { Chamber, type Physics } from "./chamber.ts";
import { emulateEts2090 } from "./ets-2090.ts";
import { emulateKeysightGenerator } from "./keysight-generator.ts";
import { emulateKeysightPna, HORN_PORT } from "./keysight-pna.ts";
import { emulateKeysightXSeries } from "./keysight-x.ts";
import { serve } from "./server.ts";

export interface ChamberOptions {
  readonly seed: number;
  /** 1 is real time. */
  readonly speed: number;
  /** The network analyzer is found calibrated for ±10 % about this. */
  readonly frequencyHz: number;
  readonly physics?: Partial<Physics>;
  /** Hears of a fault inside an emulated instrument, which then drops its connection. */
  readonly onFailure?: (error: unknown) => void;
}

export interface ServedChamber {
  /** Reaches the instruments. */
  readonly bench: Bench;
  /** The truth, for tests. Acquisition never sees it. */
  readonly chamber: Chamber;
  close(): Promise<void>;
}

/** Serves the four instruments of one chamber on free loopback ports. */
export async function serveChamber(mounted: () => Antenna, options: ChamberOptions): Promise<ServedChamber> {
  if (!(options.speed > 0 && options.speed < Infinity))
    throw new AnechoicError("bad-argument", "The speed must be above zero.");
  const chamber = new Chamber(mounted, options);
  const bandHz = mounted().bandHz ?? { min: tidy(0.9 * options.frequencyHz), max: tidy(1.1 * options.frequencyHz) };
  const responders = [
    emulateKeysightGenerator(chamber),
    emulateKeysightXSeries(chamber),
    emulateKeysightPna(chamber, bandHz),
    emulateEts2090(chamber.table),
  ];
  const servers = await Promise.all(responders.map((respond) => serve(respond, options.onFailure ?? (() => {}))));
  const [generator, spectrumAnalyzer, networkAnalyzer, turntable] = servers.map(({ resource }) => resource);
  return {
    bench: {
      generator: { driver: "keysight", resource: generator, levelDbm: 0, maxLevelDbm: 10 },
      spectrumAnalyzer: { driver: "keysight-x", resource: spectrumAnalyzer, referenceLevelDbm: -10 },
      networkAnalyzer: { driver: "keysight-pna", resource: networkAnalyzer, hornPort: HORN_PORT },
      turntable: { driver: "ets-2090", resource: turntable, minDeg: -180, maxDeg: 180, offsetDeg: 0, direction: 1 },
      range: { distanceM: chamber.physics.distanceM },
    },
    chamber,
    close: async () => void (await Promise.all(servers.map((server) => server.close()))),
  };
}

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
