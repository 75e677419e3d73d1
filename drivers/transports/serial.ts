import { promisify } from "node:util";
import { messageOf } from "../../common/errors.ts";
import type { Opener } from "./transport.ts";

/** 8 data bits, no parity, 1 stop bit. */
export function serialOpener(path: string, baudRate: number): Opener {
  return async (listener) => {
    // Its native part loads only for a bench that has a serial port.
    const { SerialPort } = await import("serialport");
    const port = new SerialPort({ path, baudRate, autoOpen: false });
    try {
      await promisify(port.open.bind(port))();
    } catch (error) {
      const reason = messageOf(error).replace(/^Error:? /, "");
      throw new Error(/lock/i.test(reason) ? "another program has the port open" : reason);
    }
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
