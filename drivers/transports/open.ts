import { prologixOpener } from "./prologix.ts";
import type { Resource, Stream } from "./resource.ts";
import { serialOpener } from "./serial.ts";
import { socketOpener } from "./socket.ts";
import type { Opener } from "./transport.ts";
import { vxi11Opener } from "./vxi11.ts";

/** VISA's default. */
const DEFAULT_BAUD = 9600;
const PROLOGIX_BAUD = 115_200;

/** `tap` may watch the stream that carries a bus's own protocol. */
export function openerFor(
  resource: Resource,
  baud = DEFAULT_BAUD,
  tap = (_name: string, opener: Opener): Opener => opener,
): Opener {
  if (resource.kind === "vxi11") {
    return vxi11Opener(resource, (port) =>
      tap(`vxi11 ${resource.host}:${port} ${resource.device}`, socketOpener(resource.host, port)),
    );
  }
  if (resource.kind !== "gpib") return streamOpener(resource, baud);
  const { adapter } = resource;
  const name = `prologix ${adapter.kind === "socket" ? `${adapter.host}:${adapter.port}` : adapter.path}`;
  return prologixOpener(name, tap(name, streamOpener(adapter, PROLOGIX_BAUD)), resource);
}

function streamOpener(stream: Stream, baud: number): Opener {
  return stream.kind === "socket" ? socketOpener(stream.host, stream.port) : serialOpener(stream.path, baud);
}
