import type { Readable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { messageOf } from "../../common/errors.ts";
import type { Opener } from "./transport.ts";

const QUIET_MS = 60;
const LONGEST_CHATTER_MS = 2000;

/** 8 data bits, no parity, 1 stop bit. */
export function serialOpener(path: string, baudRate: number): Opener {
  return async (listener) => {
    // Its native part loads only for a bench that has a serial port.
    const { SerialPort } = await import("serialport");
    // Dropping DTR would reset an Arduino-based controller at the next opening, and lose its position.
    const port = new SerialPort({ path, baudRate, autoOpen: false, hupcl: false });
    try {
      await promisify(port.open.bind(port))();
    } catch (error) {
      const reason = messageOf(error).replace(/^Error:? /, "");
      throw new Error(/lock/i.test(reason) ? "another program has the port open" : reason);
    }
    await untilQuiet(port);
    port.on("data", listener.onData);
    port.on("error", listener.onEnd);
    port.on("close", listener.onEnd);
    return {
      write: (bytes) =>
        new Promise((done, fail) => {
          port.write(bytes);
          port.drain((error) => (error ? fail(error) : done()));
        }),
      close: () => new Promise((done) => port.close(() => done())),
    };
  };
}

/** A serial line has no device clear, so whatever is still coming from before is let pass. */
async function untilQuiet(port: Readable): Promise<void> {
  let heard = true;
  const onData = (): void => {
    heard = true;
  };
  // An error here shows again at the first write.
  port.on("data", onData).on("error", () => {});
  for (let waitedMs = 0; heard && waitedMs < LONGEST_CHATTER_MS; waitedMs += QUIET_MS) {
    heard = false;
    await delay(QUIET_MS);
  }
  port.off("data", onData);
}
