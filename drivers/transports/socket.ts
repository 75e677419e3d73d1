import { createConnection } from "node:net";
import { codeOf } from "../../common/errors.ts";
import type { Opener } from "./transport.ts";

const REASONS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing listens at that address",
  ENOTFOUND: "no host has that name",
  EAI_AGAIN: "the host's name could not be looked up",
  EHOSTUNREACH: "the host is out of reach",
  ENETUNREACH: "that network is out of reach",
};

export function socketOpener(host: string, port: number): Opener {
  return (listener, timeoutMs) =>
    new Promise((resolve, reject) => {
      const socket = createConnection({ host, port, noDelay: true, keepAlive: true });
      const timer = setTimeout(() => socket.destroy(new Error(`no answer came in ${timeoutMs / 1000} s`)), timeoutMs);
      socket.on("data", listener.onData);
      socket.on("error", (error) => reject(new Error(REASONS[codeOf(error) ?? ""] ?? error.message)));
      socket.on("close", () => {
        clearTimeout(timer);
        listener.onEnd();
      });
      socket.on("connect", () => {
        clearTimeout(timer);
        resolve({
          write: (bytes) => new Promise((done, fail) => socket.write(bytes, (error) => (error ? fail(error) : done()))),
          close: async () => void socket.destroy(),
        });
      });
    });
}
