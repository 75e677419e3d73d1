import { AnechoicError } from "../../common/errors.ts";
import { largest, linspace } from "../../common/numbers.ts";
import { throwIfInterrupted, together } from "../../common/waiting.ts";
import type { Connected } from "../../drivers/connect.ts";
import type { Role, Span } from "../../drivers/instruments.ts";
import type { Bench } from "../formats/bench-file.ts";
import { abs, arg } from "../rf/complex.ts";
import { fieldToDb, formatFrequency, toDegrees } from "../rf/units.ts";
import type { Reading } from "../store/readings.ts";
import type { ReceiverKind } from "./requests.ts";
import { needed, type Session } from "./session.ts";

/** Whatever reads the level across the range. It is ready, with RF on, and turns RF off when the session ends. */
export interface Receiver {
  /** What it read with RF off. */
  readonly noiseFloors: readonly Reading[];
  /** One reading for each frequency. */
  read(): Promise<Reading[]>;
}

/** The span takes in a tone this far off, since the two instruments need not share a reference. */
const REFERENCE_ERROR = 10e-6;
const LEAST_SPAN_HZ = 200e3;
const BANDWIDTH_HZ = 10e3;
/** A peak this little above the noise floor may be the floor itself. */
export const LEAST_SIGNAL_DB = 15;

export function defaultReceiver(bench: Bench): ReceiverKind {
  return bench.networkAnalyzer && !(bench.generator && bench.spectrumAnalyzer) ? "network" : "spectrum";
}

export function receiverRoles(kind: ReceiverKind): Role[] {
  return kind === "spectrum" ? ["generator", "spectrumAnalyzer"] : ["networkAnalyzer"];
}

/** `frequenciesHz` rise. */
export function openReceiver(
  session: Session,
  kind: ReceiverKind,
  frequenciesHz: readonly number[],
): Promise<Receiver> {
  return (kind === "spectrum" ? spectrumReceiver : networkReceiver)(session, frequenciesHz);
}

/** Refuses frequencies that an instrument says it cannot reach. */
export async function checkReach(
  { link, device }: Connected<{ frequencyRangeHz(): Promise<Span | undefined> }>,
  frequenciesHz: readonly number[],
): Promise<void> {
  const range = await device.frequencyRangeHz();
  const outsideHz = range && frequenciesHz.find((frequencyHz) => frequencyHz < range.min || frequencyHz > range.max);
  if (range && outsideHz !== undefined) {
    const reach = `${formatFrequency(range.min)} to ${formatFrequency(range.max)}`;
    throw new AnechoicError(
      "out-of-range",
      `${link.label} cannot reach ${formatFrequency(outsideHz)}: it covers ${reach}.`,
    );
  }
}

async function spectrumReceiver(session: Session, frequenciesHz: readonly number[]): Promise<Receiver> {
  const { levelDbm, maxLevelDbm } = needed(session.bench, "generator");
  const { referenceLevelDbm } = needed(session.bench, "spectrumAnalyzer");
  if (!(levelDbm <= maxLevelDbm)) {
    throw new AnechoicError(
      "out-of-range",
      `The generator's level of ${levelDbm} dBm is above its limit of ${maxLevelDbm} dBm.`,
    );
  }
  const instruments = [await session.open("generator"), await session.open("spectrumAnalyzer")] as const;
  for (const instrument of instruments) await checkReach(instrument, frequenciesHz);
  const [{ device: generator }, { device: analyzer }] = instruments;

  await generator.setOutput(false);
  await generator.prepare();
  await generator.setLevel(levelDbm);
  session.noteSettings("generator", { level_dbm: levelDbm });
  session.onEnd("spectrumAnalyzer", () => instruments[1].device.release());
  const spanHz = Math.max(LEAST_SPAN_HZ, Math.round(2 * REFERENCE_ERROR * largest(frequenciesHz)));
  session.noteSettings(
    "spectrumAnalyzer",
    await analyzer.prepare({ spanHz, bandwidthHz: BANDWIDTH_HZ, referenceLevelDbm }),
  );

  let tunedHz: number | undefined;
  const readAll = async (afterEach: () => Promise<void>): Promise<Reading[]> => {
    const readings: Reading[] = [];
    for (const frequencyHz of frequenciesHz) {
      throwIfInterrupted(session.signal);
      if (tunedHz !== frequencyHz) await together([generator.tune(frequencyHz), analyzer.tune(frequencyHz)]);
      tunedHz = frequencyHz;
      readings.push({ frequencyHz, levelDb: await analyzer.readPeak() });
      await afterEach();
    }
    return readings;
  };
  // This also tunes to every frequency before the table moves.
  const noiseFloors = await readAll(async () => {});
  session.onEnd("generator", () => instruments[0].device.setOutput(false));
  session.goLive("generator");
  await generator.setOutput(true);
  return { noiseFloors, read: () => readAll(() => generator.confirmOutput()) };
}

async function networkReceiver(session: Session, frequenciesHz: readonly number[]): Promise<Receiver> {
  const sweep = {
    startHz: frequenciesHz[0],
    stopHz: frequenciesHz[frequenciesHz.length - 1],
    points: frequenciesHz.length,
  };
  if (
    linspace(sweep.startHz, sweep.stopHz, sweep.points).some((evenHz, i) => Math.abs(evenHz - frequenciesHz[i]) > 1)
  ) {
    throw new AnechoicError(
      "bad-argument",
      "A network analyzer sweeps evenly spaced frequencies. Give them as START:STOP:POINTS.",
    );
  }
  // Several analyzers sweep no fewer than two points, and no span of zero.
  if (sweep.points === 1) Object.assign(sweep, { stopHz: sweep.startHz + 10, points: 2 });
  const instrument = await session.open("networkAnalyzer");
  await checkReach(instrument, frequenciesHz);
  const analyzer = instrument.device;
  session.onEnd("networkAnalyzer", () => analyzer.release());
  session.goLive("networkAnalyzer");
  const { settings } = await analyzer.prepare(
    [{ out: needed(session.bench, "networkAnalyzer").hornPort, driven: 1 }],
    sweep,
  );
  session.memory.keepUndo(analyzer.undoCommands?.());
  session.noteSettings("networkAnalyzer", settings);
  return {
    // With its source off, a network analyzer divides noise by noise, so it shows no floor.
    noiseFloors: [],
    read: async () => {
      const [trace] = await analyzer.read(session.signal);
      return trace.slice(0, frequenciesHz.length).map((value, i) => ({
        frequencyHz: frequenciesHz[i],
        levelDb: fieldToDb(abs(value)),
        phaseDeg: toDegrees(arg(value)),
      }));
    },
  };
}
