import type { Resource } from "./resource.ts";
import { serialOpener } from "./serial.ts";
import { socketOpener } from "./socket.ts";
import type { Opener } from "./transport.ts";

/** VISA's default. */
const DEFAULT_BAUD = 9600;

export function openerFor(resource: Resource, baud = DEFAULT_BAUD): Opener {
  return resource.kind === "socket" ? socketOpener(resource.host, resource.port) : serialOpener(resource.path, baud);
}
