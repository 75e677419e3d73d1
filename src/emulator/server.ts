import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";

/** An instrument's side of the wire: one message in, and its reply, if it has one, with the terminator. */
export type Responder = (message: string) => Promise<Buffer | undefined> | Buffer | undefined;

export interface Server {
  readonly resource: string;
  close(): Promise<void>;
}

/** No instrument takes a longer command. */
const MAX_MESSAGE_BYTES = 65_536;

/** Serves one instrument on a free loopback port. `onFailure` hears of any fault in the responder itself. */
export async function serve(respond: Responder, onFailure: (error: unknown) => void): Promise<Server> {
  const sockets = new Set<Socket>();
  const converse = async (socket: Socket): Promise<void> => {
    let unended = 0;
    socket.on("data", (bytes) => {
      const end = bytes.lastIndexOf("\n");
      unended = end < 0 ? unended + bytes.length : bytes.length - end;
      if (unended > MAX_MESSAGE_BYTES) socket.destroy();
    });
    let turn = Promise.resolve();
    const lines = createInterface({ input: socket, crlfDelay: Infinity });
    lines.on("error", () => socket.destroy());
    lines.on("line", (message) => {
      turn = turn
        .then(async () => {
          const reply = await respond(message);
          if (reply && socket.writable) socket.write(reply);
        })
        .catch((error) => {
          onFailure(error);
          socket.destroy();
        });
    });
    await new Promise((done) => socket.once("end", done));
    await turn;
    socket.end();
  };
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
    socket.on("error", () => socket.destroy());
    void converse(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    resource: `TCPIP::127.0.0.1::${(server.address() as AddressInfo).port}::SOCKET`,
    close: async () => {
      for (const socket of sockets) socket.destroy();
      await new Promise((done) => server.close(done));
    },
  };
}
