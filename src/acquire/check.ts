import { AnechoicError, messageOf } from "../../common/errors.ts";
import { type Identity, ROLE_NAMES, type Role, type Span } from "../../drivers/instruments.ts";
import type { Bench } from "../formats/bench-file.ts";
import { formatFrequency } from "../rf/units.ts";
import { checkReach, defaultReceiver, LEAST_SIGNAL_DB, openReceiver } from "./receivers.ts";
import { isInterruption, Session } from "./session.ts";
import { openMotion, toAntennaDeg } from "./turntable.ts";

export interface InstrumentCheck {
  role: Role;
  resource: string;
  driver?: string;
  identity?: Identity;
  rangeHz?: Span;
  antennaDeg?: number;
  problem?: string;
}

export interface BenchCheck {
  readonly instruments: InstrumentCheck[];
  readonly emulated: boolean;
  /** At the table's present angle. Only a spectrum analyzer shows a noise floor. */
  readonly levelDb?: number;
  readonly noiseFloorDb?: number;
  readonly problems: string[];
}

/** Tries every instrument of the bench, and gathers every problem. It moves nothing, and leaves RF off. */
export async function checkBench(bench: Bench, frequencyHz: number, signal?: AbortSignal): Promise<BenchCheck> {
  const roles = (Object.keys(ROLE_NAMES) as Role[]).filter((role) => bench[role]);
  if (roles.length === 0) {
    throw new AnechoicError(
      "bad-argument",
      "The bench has no instruments. In the bench file, give each one its resource.",
    );
  }
  const session = new Session(bench);
  try {
    const instruments = await Promise.all(roles.map((role) => checkInstrument(session, role, frequencyHz)));
    const problems = instruments.flatMap(({ problem }) => problem ?? []);
    const works = (role: Role): boolean => instruments.some((each) => each.role === role && !each.problem);
    const kind = defaultReceiver(bench);
    const result = { instruments, problems, emulated: session.emulated };
    if (!(kind === "network" ? works("networkAnalyzer") : works("generator") && works("spectrumAnalyzer")))
      return result;
    try {
      const receiver = await openReceiver(session, kind, [frequencyHz], signal);
      const [{ levelDb }] = await receiver.read(signal);
      await session.tidyUp();
      const noiseFloorDb = receiver.noiseFloors.at(0)?.levelDb;
      if (noiseFloorDb !== undefined && levelDb - noiseFloorDb < LEAST_SIGNAL_DB) {
        problems.push(
          `The signal at ${formatFrequency(frequencyHz)} is under ${LEAST_SIGNAL_DB} dB above the noise. ` +
            "Turn the beam to the horn, and check the cables and the generator's level.",
        );
      }
      return { ...result, levelDb, noiseFloorDb };
    } catch (error) {
      const message = `${messageOf(error)} ${await session.makeSafe()}`;
      if (isInterruption(error)) throw new AnechoicError("interrupted", message);
      return { ...result, problems: [...problems, message] };
    }
  } finally {
    await session.close();
  }
}

async function checkInstrument(session: Session, role: Role, frequencyHz: number): Promise<InstrumentCheck> {
  const check: InstrumentCheck = { role, resource: session.bench[role]?.resource ?? "" };
  try {
    const { driver, identity } = await session.open(role);
    Object.assign(check, { driver, identity });
    if (role === "turntable") {
      check.antennaDeg = toAntennaDeg(session.bench, await (await openMotion(session)).checkStart());
    } else {
      const instrument = await session.open(role);
      check.rangeHz = await instrument.device.frequencyRangeHz();
      await checkReach(instrument, [frequencyHz]);
    }
  } catch (error) {
    check.problem = messageOf(error);
  }
  return check;
}
