import { Turns } from "../../common/waiting.ts";
import { MAX_REPLY_BYTES } from "./framer.ts";
import {
  CALL,
  CORE,
  END_FLAG,
  END_REASON,
  type Field,
  type Fields,
  IO_TIMEOUT,
  PORT_MAPPER,
  packRecord,
  RecordReader,
  RPC_VERSION,
} from "./rpc.ts";
import type { Listener, Opener, Transport } from "./transport.ts";

/** Some instruments offer 4 GB at a time, and then refuse it. */
const LARGEST_CHUNK = 1024 * 1024;
const GOODBYE_MS = 500;
const ERRORS: Readonly<Record<number, string>> = {
  1: "it did not understand the device's name",
  3: "it has no device of that name",
  9: "it has no link free; close other programs that use it, or restart it",
  11: "another program has locked it",
  15: "it took too long",
  17: "nothing answers at that address on its bus",
};

interface Client {
  call(procedure: number, args: readonly Field[], timeoutMs: number): Promise<Fields>;
  close(): Promise<void>;
}

async function rpcClient(
  opener: Opener,
  { program, version }: { program: number; version: number },
  openMs: number,
  onEnd = (): void => {},
): Promise<Client> {
  const [reader, turns] = [new RecordReader(), new Turns()];
  let waiting: { xid: number; resolve(reply: Fields): void; reject(error: unknown): void } | undefined;
  let xid = 0;
  const onData = (bytes: Buffer): void => {
    try {
      // A reply to an earlier call is passed over.
      for (const reply of reader.push(bytes)) if (reply.word() === waiting?.xid) waiting.resolve(reply);
    } catch (error) {
      waiting?.reject(error);
    }
  };
  const end = (): void => {
    waiting?.reject(new Error("it closed the connection"));
    onEnd();
  };
  const stream = await opener({ onData, onEnd: end }, openMs);
  const call = async (procedure: number, args: readonly Field[], timeoutMs: number): Promise<Fields> => {
    let timer: NodeJS.Timeout | undefined;
    const reply = await new Promise<Fields>((resolve, reject) => {
      waiting = { xid: ++xid, resolve, reject };
      timer = setTimeout(() => reject(new Error("its VXI-11 service did not answer")), timeoutMs).unref();
      stream
        .write(packRecord([xid, CALL, RPC_VERSION, program, version, procedure, 0, 0, 0, 0, ...args]))
        .catch(reject);
    }).finally(() => clearTimeout(timer));
    const [, denied] = reply.words(2);
    if (denied === 0) reply.skipAuthentication();
    if (denied !== 0 || reply.word() !== 0) throw new Error("it does not offer VXI-11");
    return reply;
  };
  return { call: (...args) => turns.take(() => call(...args)), close: () => stream.close(false) };
}

function checked(reply: Fields): Fields {
  const error = reply.word();
  if (error !== 0) throw new Error(`${ERRORS[error] ?? "it gave an error"} (VXI-11 error ${error})`);
  return reply;
}

async function corePort(opener: Opener, timeoutMs: number): Promise<number> {
  const mapper = await rpcClient(opener, PORT_MAPPER, timeoutMs);
  try {
    const port = (
      await mapper.call(PORT_MAPPER.getPort, [CORE.program, CORE.version, PORT_MAPPER.tcp, 0], timeoutMs)
    ).word();
    if (port === 0 || port > 65535) throw new Error("it does not offer VXI-11");
    return port;
  } finally {
    await mapper.close();
  }
}

export function vxi11Opener(
  { port, device }: { port?: number; device: string },
  streamTo: (port: number) => Opener,
): Opener {
  return async (listener, timeoutMs) => {
    const core = await rpcClient(
      streamTo(port ?? (await corePort(streamTo(PORT_MAPPER.port), timeoutMs))),
      CORE,
      timeoutMs,
      listener.onEnd,
    );
    try {
      const [link, , offered] = checked(
        await core.call(CORE.createLink, [0, 0, 0, Buffer.from(device)], timeoutMs),
      ).words(3);
      // This empties a reply that an earlier link left unread. Not every instrument has it, so its error is ignored.
      await core.call(CORE.clear, [link, 0, 0, Math.ceil(timeoutMs)], timeoutMs);
      return linkTransport(core, link, Math.min(offered || 1024, LARGEST_CHUNK), listener, timeoutMs);
    } catch (error) {
      await core.close();
      throw error;
    }
  };
}

function linkTransport(core: Client, link: number, chunk: number, listener: Listener, timeoutMs: number): Transport {
  return {
    write: async (bytes) => {
      for (let at = 0; at < bytes.length; ) {
        const part = bytes.subarray(at, at + chunk);
        const flags = at + part.length === bytes.length ? END_FLAG : 0;
        const taken = checked(
          await core.call(CORE.write, [link, Math.ceil(timeoutMs), 0, flags, part], 2 * timeoutMs),
        ).word();
        if (taken === 0) throw new Error("it took none of the command");
        at += taken;
      }
    },
    listen: async (waitMs) => {
      const parts: Buffer[] = [];
      // A message that exactly fills its chunks has both "count reached" and END, so only END is looked at.
      for (let reason = 0; !(reason & END_REASON); ) {
        const reply = await core.call(
          CORE.read,
          [link, chunk, Math.max(1, Math.ceil(waitMs)), 0, 0, 0],
          waitMs + timeoutMs,
        );
        const error = reply.word();
        if (error === IO_TIMEOUT) return;
        if (error !== 0) throw new Error(`VXI-11 error ${error}`);
        reason = reply.word();
        parts.push(reply.bytes());
        if (parts.length * chunk > 2 * MAX_REPLY_BYTES) throw new Error("the reply has no end");
      }
      // END may be the message's only terminator.
      listener.onData(Buffer.concat([...parts, Buffer.from("\n")]));
    },
    close: async (failed) => {
      // After a failure a read may still be pending, and closing the socket frees the link too.
      if (!failed) await core.call(CORE.destroyLink, [link], GOODBYE_MS).catch(() => undefined);
      await core.close();
    },
  };
}
