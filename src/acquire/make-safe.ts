import { MANUAL, type Role } from "../../drivers/instruments.ts";
import type { Session } from "./session.ts";

/** The first try may only find out that the connection had dropped. */
const TRIES = 2;

/** Stops the table and turns RF off, each whatever becomes of the others. Says what is and is not certain. */
export async function makeSafe(session: Session): Promise<string> {
  const { bench, memory } = session;
  const attempt = async (role: Role, step: () => Promise<void>): Promise<boolean | undefined> => {
    if (!bench[role] || bench[role].driver === MANUAL) return undefined;
    for (let tries = 0; tries < TRIES; tries++) {
      try {
        await step();
        memory.set(role, "live", false);
        return true;
      } catch {
        await session.disconnect(role);
      }
    }
    return false;
  };
  // The generator's own last step is the one below, so it need not be waited for again.
  session.onEnd("generator", async () => {});
  const [stopped, generatorOff] = await Promise.all([
    attempt("turntable", async () => (await session.open("turntable")).device.stop()),
    attempt("generator", async () => (await session.open("generator")).device.setOutput(false)),
  ]);
  // The network analyzer is put back first, since that would turn its output on again.
  const analyzerLive = memory.has("networkAnalyzer", "live");
  for (let tries = 0; tries < TRIES; tries++)
    await session.tidyUp({ last: tries === TRIES - 1 }).catch(() => undefined);
  const analyzerOff = analyzerLive ? await attempt("networkAnalyzer", () => restAnalyzer(session)) : undefined;

  const sources = [generatorOff, analyzerOff].filter((off) => off !== undefined);
  return [
    stopped === true && "The table is stopped.",
    stopped === false && "THE TABLE MAY STILL BE MOVING: stop it at its controller.",
    sources.length > 0 && !sources.includes(false) && "RF is off.",
    generatorOff === false && "RF MAY STILL BE ON: switch it off at the generator.",
    analyzerOff === false && "RF MAY STILL BE ON: switch it off at the network analyzer.",
  ]
    .filter(Boolean)
    .join(" ");
}

async function restAnalyzer(session: Session): Promise<void> {
  const { link, device } = await session.open("networkAnalyzer");
  for (const command of session.memory.inheritedUndo) await link.send(command);
  await device.setOutput(false);
}
