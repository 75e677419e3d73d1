import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Conversation, type EmulatedInstrument } from "../instrument.ts";

export const LOOPBACK = "127.0.0.1";

export interface Server {
  readonly port: number;
  close(): Promise<void>;
}

/** Hears of a fault in an emulator itself. The client's connection is then dropped. */
export type OnFailure = (error: unknown) => void;

/** Listens on loopback. `accept` gives each client's handler, which resolves when it has dealt with the bytes. */
export async function listen(
  accept: (send: (bytes: Buffer) => void) => (bytes: Buffer) => Promise<void>,
  onFailure: OnFailure,
  port = 0,
): Promise<Server> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    const hear = accept((bytes) => socket.writable && socket.write(bytes));
    let heard = Promise.resolve();
    socket.on("data", (bytes) => {
      heard = hear(bytes).catch((error) => {
        if (!socket.destroyed) onFailure(error);
        socket.destroy();
      });
    });
    socket.on("end", () => heard.then(() => socket.end()));
    socket.on("error", () => socket.destroy()).on("close", () => sockets.delete(socket));
  });
  await once(server.listen(port, LOOPBACK), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close: async () => {
      for (const socket of sockets) socket.destroy();
      await new Promise((done) => server.close(done));
    },
  };
}

export function serveSocket(instrument: EmulatedInstrument, onFailure: OnFailure): Promise<Server> {
  return listen((send) => {
    const conversation = new Conversation(instrument, send);
    return (bytes) => conversation.hear(bytes);
  }, onFailure);
}
