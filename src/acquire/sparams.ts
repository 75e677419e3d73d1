import { AnechoicError } from "../../common/errors.ts";
import type { NetworkAnalyzer, Sweep } from "../../drivers/instruments.ts";
import type { Bench } from "../formats/bench-file.ts";
import type { Network } from "../rf/network.ts";
import { formatFrequency } from "../rf/units.ts";
import type { Run } from "../store/run.ts";
import type { Store } from "../store/store.ts";
import { MAX_FREQUENCIES } from "./cut.ts";
import { checkReach } from "./receivers.ts";
import type { SparamsRequest } from "./requests.ts";
import { withSession } from "./session.ts";

const PORTS = [1, 2];
const UNCALIBRATED =
  "The network analyzer applied no calibration to this sweep, so its cables' loss will read as leakage. Calibrate it, or stay within the calibrated band.";

/** One sweep of all four S-parameters between ports 1 and 2. */
export function measureSparams(
  store: Store,
  bench: Bench,
  request: SparamsRequest,
  signal?: AbortSignal,
): Promise<Run> {
  const { operator, antenna, notes } = request;
  return withSession(bench, ["networkAnalyzer"], async (session) => {
    const instrument = await session.open("networkAnalyzer");
    const analyzer = instrument.device;
    const sweep = await wantedSweep(analyzer, request);
    if (sweep) await checkReach(instrument, [sweep.startHz, sweep.stopHz]);
    session.onEnd(() => analyzer.release());
    const parameters = PORTS.flatMap((out) => PORTS.map((driven) => ({ out, driven })));
    const { frequenciesHz, corrected, settings } = await analyzer.prepare(parameters, sweep);
    if (frequenciesHz.some((frequencyHz, i) => frequencyHz <= frequenciesHz[i - 1])) {
      throw new AnechoicError(
        "instrument",
        `${instrument.label} is set to frequencies that do not rise. Give a start, a stop and a number of points.`,
      );
    }
    session.noteSettings("networkAnalyzer", settings);
    const [s11, s12, s21, s22] = await analyzer.read(signal);
    const described = { kind: "network", frequenciesHz, referenceOhms: [50, 50], emulated: session.emulated } as const;
    const network: Network = {
      ...described,
      s: [
        [s11, s12],
        [s21, s22],
      ],
    };
    return store.atomically(() => {
      const setup = { bench, instruments: session.instruments() };
      const id = store.runs.begin({
        ...described,
        operator,
        antenna,
        notes,
        setup,
        plannedPoints: frequenciesHz.length,
      });
      store.readings.addNetwork(id, network);
      store.runs.end(id, "complete", { warnings: corrected ? [] : [UNCALIBRATED] });
      return store.runs.get(id);
    });
  });
}

async function wantedSweep(analyzer: NetworkAnalyzer, request: SparamsRequest): Promise<Sweep | undefined> {
  if ((request.startHz ?? request.stopHz ?? request.points) === undefined) return undefined;
  const present = await analyzer.presentSweep();
  const { startHz = present.startHz, stopHz = present.stopHz } = request;
  const { points = startHz === stopHz ? 1 : present.points } = request;
  if (!(Number.isInteger(points) && points >= 1 && points <= MAX_FREQUENCIES)) {
    throw new AnechoicError("bad-argument", `A sweep has 1 to ${MAX_FREQUENCIES} points, not ${points}.`);
  }
  if (!(startHz > 0 && (points === 1 ? startHz === stopHz : startHz < stopHz))) {
    const span = `${formatFrequency(startHz)} to ${formatFrequency(stopHz)}`;
    const rule =
      points === 1
        ? "One point needs a start and a stop that are the same"
        : "A sweep must start above zero and below its stop";
    throw new AnechoicError("bad-argument", `${rule}, and this one runs from ${span}.`);
  }
  return { startHz, stopHz, points };
}
