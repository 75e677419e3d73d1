import { expect, onTestFinished } from "vitest";
import { connect } from "../../drivers/connect.ts";
import { WireLink } from "../../drivers/transports/link.ts";
import { openerFor } from "../../drivers/transports/open.ts";
import { parseResource } from "../../drivers/transports/resource.ts";
import { NO_TAP } from "../../drivers/transports/trace.ts";
import { DEFAULT_DESIGN, nominalModel } from "../../src/antenna/design.ts";
import { solvedAntenna } from "../../src/emulator/antennas.ts";
import { referenceSlotsPath } from "../../src/emulator/emulator.ts";
import { serveChamber } from "../../src/emulator/served-chamber.ts";
import { serveSocket } from "../../src/emulator/servers/socket.ts";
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

export const changed = (bench, role, keys) => ({ ...bench, [role]: { ...bench[role], ...keys } });
export const socketAt = (port) => `TCPIP::127.0.0.1::${port}::SOCKET`;
export const portOf = (resource) => Number(resource.split("::")[2]);

/** An instrument made of a function, which gives a line, bytes, or nothing. */
export function replying(reply) {
  return {
    respond: async (message) => {
      const answer = await reply(message);
      return typeof answer === "string" ? Buffer.from(`${answer}\n`) : answer;
    },
  };
}

export async function served(instrument) {
  const server = await serveSocket(instrument, () => {});
  onTestFinished(server.close);
  return socketAt(server.port);
}

export const mock = (reply) => served(replying(reply));

export function linkTo(address, timeoutMs = 5000) {
  const opener = openerFor(parseResource(typeof address === "string" ? { resource: address } : address));
  const link = new WireLink("Mock", NO_TAP.wire("mock", opener), timeoutMs);
  onTestFinished(() => link.close());
  return link;
}

export async function open(role, address) {
  const instrument = await connect(role, address);
  onTestFinished(instrument.close);
  return instrument;
}

/** A device that expects exactly these messages, in order, and gives the replies beside them. */
export async function scripted(role, driver, script) {
  const heard = [];
  const resource = await mock((message) => script[heard.push(message) - 1]?.[1]);
  onTestFinished(() => expect(heard).toEqual(script.map(([message]) => message)));
  return (await open(role, { resource, driver })).device;
}

/** An instrument behind a go-between. `meddle` may answer in its place, with null for silence. */
export async function meddled(address, meddle) {
  const link = linkTo(address.resource);
  const resource = await mock(async (message) => {
    const own = await meddle(message);
    if (own !== undefined) return own ?? undefined;
    if (!message.includes("?")) return link.send(message);
    if (!/^(READ:SAN|FETC:SAN|CALC1:(DATA|X)|SENS1:FREQ:DATA)/.test(message)) return link.ask(message);
    const block = await link.askBlock(message);
    return Buffer.concat([Buffer.from(`#9${String(block.length).padStart(9, "0")}`), block]);
  });
  return { ...address, resource };
}

/** The address of an instrument that has been switched off. */
export async function deadResource() {
  const server = await serveSocket(
    replying(() => undefined),
    () => {},
  );
  await server.close();
  return socketAt(server.port);
}
