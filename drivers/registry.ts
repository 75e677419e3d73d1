import { AnechoicError, codeOf, quote } from "../common/errors.ts";
import type { Dialect } from "./dialect.ts";
import { keysightGenerator } from "./generators/keysight.ts";
import {
  type Address,
  type Connected,
  type Identity,
  type InstrumentKinds,
  ROLE_NAMES,
  type Role,
} from "./instruments.ts";
import { keysightPna } from "./network-analyzers/keysight-pna.ts";
import { parseIdentity } from "./scpi/replies.ts";
import { keysightXSeries } from "./spectrum-analyzers/keysight-x.ts";
import { Link } from "./transports/link.ts";
import { openerFor } from "./transports/open.ts";
import { parseResource } from "./transports/resource.ts";
import { ets2090 } from "./turntables/ets-2090.ts";
import { rotctld } from "./turntables/rotctld.ts";

const DIALECTS: { readonly [R in Role]: readonly Dialect<InstrumentKinds[R]>[] } = {
  generator: [keysightGenerator],
  spectrumAnalyzer: [keysightXSeries],
  networkAnalyzer: [keysightPna],
  turntable: [ets2090, rotctld],
};

export function driverNames(role: Role): string[] {
  return DIALECTS[role].map(({ name }) => name);
}

const DEFAULT_TIMEOUT_S = 5;

export async function connect<R extends Role>(role: R, address: Address): Promise<Connected<InstrumentKinds[R]>> {
  const resource = parseResource(address.resource);
  const label = `${ROLE_NAMES[role]} (${resource.text})`;
  const link = new Link(label, openerFor(resource, address.baud), 1000 * (address.timeoutS ?? DEFAULT_TIMEOUT_S));
  const dialects: readonly Dialect<InstrumentKinds[R]>[] = DIALECTS[role];
  const named = dialects.find(({ name }) => name === address.driver);
  const choices = `Set its driver in the bench file to one of: ${driverNames(role).join(", ")}.`;
  // Some serial instruments take the letters of "*IDN?" as commands.
  if (!named && (address.driver !== undefined || resource.kind === "serial")) {
    throw new AnechoicError("bad-argument", `${label} needs a driver. ${choices}`);
  }
  try {
    const identity = await (named?.identify?.(link) ?? askIdentity(link, named ? "" : choices));
    const dialect = named ?? dialects.find((each) => each.recognises?.(identity));
    const claimed = quote(`${identity.maker} ${identity.model}`.trim());
    const otherRole = roleOf(identity);
    if (otherRole && otherRole !== role) {
      const message = `${label} is ${claimed}, which is a ${ROLE_NAMES[otherRole].toLowerCase()}. Are two resources swapped?`;
      throw new AnechoicError("instrument", message);
    }
    if (!dialect)
      throw new AnechoicError(
        "instrument",
        `${label} is ${claimed}, which no driver knows. If it is compatible: ${choices}`,
      );
    return { label, driver: dialect.name, identity, device: await dialect.open(link), close: () => link.close() };
  } catch (error) {
    await link.close();
    throw error;
  }
}

function roleOf(identity: Identity): Role | undefined {
  const roles = Object.keys(DIALECTS) as Role[];
  return roles.find((role) => DIALECTS[role].some((dialect) => dialect.recognises?.(identity)));
}

async function askIdentity(link: Link, advice: string): Promise<Identity> {
  try {
    return parseIdentity(await link.ask("*IDN?"));
  } catch (error) {
    if (error instanceof Error && codeOf(error) === "timeout" && advice)
      error.message += ` Not every instrument knows that query. ${advice}`;
    throw error;
  }
}
