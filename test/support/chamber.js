import { expect, onTestFinished } from "vitest";
import { Link } from "../../drivers/transports/link.ts";
import { openerFor } from "../../drivers/transports/open.ts";
import { parseResource } from "../../drivers/transports/resource.ts";
import { DEFAULT_DESIGN, nominalModel } from "../../src/antenna/design.ts";
import { solvedAntenna } from "../../src/emulator/antennas.ts";
import { referenceSlotsPath, serveChamber } from "../../src/emulator/emulator.ts";
import { serve } from "../../src/emulator/server.ts";
import { readSlots } from "../../src/formats/slot-csv.ts";

export const design = DEFAULT_DESIGN;
export const model = nominalModel(design);
export const slots = readSlots(referenceSlotsPath(), design);
export const SHORT_CUT = { frequenciesHz: [10e9], fromDeg: 0, toDeg: 20, stepDeg: 5 };

/** An emulated chamber that holds the reference board exactly as drawn. */
export async function chamberFor({ antenna = solvedAntenna({ model, slots }, 10e9), ...options } = {}) {
  const failures = [];
  const served = await serveChamber(() => antenna, {
    seed: 1,
    speed: 500,
    frequencyHz: 10e9,
    onFailure: (error) => failures.push(error),
    ...options,
  });
  onTestFinished(async () => {
    await served.close();
    expect(failures).toEqual([]);
  });
  return served;
}

/** A mock instrument. `reply` gives a line, bytes, or nothing. */
export async function mock(reply) {
  const server = await serve(
    async (message) => {
      const answer = await reply(message);
      return typeof answer === "string" ? Buffer.from(`${answer}\n`) : answer;
    },
    () => {},
  );
  onTestFinished(server.close);
  return server.resource;
}

export function linkTo(resource, timeoutMs = 5000) {
  const link = new Link("Mock", openerFor(parseResource(resource)), timeoutMs);
  onTestFinished(() => link.close());
  return link;
}

/** An instrument behind a go-between. `meddle` may answer in its place, with null for silence. */
export async function meddled(address, meddle) {
  const link = linkTo(address.resource);
  const resource = await mock(async (message) => {
    const own = await meddle(message);
    if (own !== undefined) return own ?? undefined;
    if (!message.includes("?")) return link.send(message);
    if (!/^(READ:SAN|CALC1:(DATA|X)\?)/.test(message)) return link.ask(message);
    const block = await link.askBlock(message);
    return Buffer.concat([Buffer.from(`#9${String(block.length).padStart(9, "0")}`), block]);
  });
  return { ...address, resource };
}

/** The address of an instrument that has been switched off. */
export async function deadResource() {
  const server = await serve(
    () => undefined,
    () => {},
  );
  await server.close();
  return server.resource;
}
