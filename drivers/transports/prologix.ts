import { setTimeout as delay } from "node:timers/promises";
import { clamp } from "../../common/numbers.ts";
import { Turns } from "../../common/waiting.ts";
import type { Listener, Opener, Transport } from "./transport.ts";

/** No EEPROM writes; the adapter is the controller; it reads only when told, and adds nothing to either direction. */
const SET_UP = ["savecfg 0", "mode 1", "auto 0", "eoi 1", "eos 3", "eot_enable 0"];
/** The adapter gives a read up after 3 s at most, so a longer wait is many reads. */
const LONGEST_READ_MS = 1000;
const SLACK_MS = 50;

/** One adapter, which all the instruments on its bus share. */
class Bus {
  readonly turns = new Turns();
  readonly members = new Set<Listener>();
  /** The instrument whose exchange is under way. */
  talker?: Listener;
  heardMs = 0;
  stream?: Promise<Transport>;

  open(opener: Opener, timeoutMs: number): Promise<Transport> {
    const onData = (bytes: Buffer): void => {
      this.heardMs = performance.now();
      this.talker?.onData(bytes);
    };
    const opening: Promise<Transport> =
      this.stream ??
      opener({ onData, onEnd: () => this.stream === opening && void this.close() }, timeoutMs).then(async (stream) => {
        await stream.write(orders(...SET_UP));
        return stream;
      });
    this.stream = opening;
    return opening;
  }

  /** Ends every member's connection. */
  async close(): Promise<void> {
    const { stream } = this;
    const members = [...this.members];
    this.stream = undefined;
    this.members.clear();
    for (const member of members) member.onEnd();
    await stream?.then((open) => open.close(false)).catch(() => undefined);
  }
}

const buses = new Map<string, Bus>();
const orders = (...lines: string[]): Buffer => Buffer.from(lines.map((line) => `++${line}\n`).join(""));

/** CR, LF, ESC and "+" are the adapter's own unless ESC comes first, in "1E+10" too. */
function escapeForBus(bytes: Buffer): Buffer {
  return Buffer.from([
    ...[...bytes].flatMap((byte) => ([0x0a, 0x0d, 0x1b, 0x2b].includes(byte) ? [0x1b, byte] : [byte])),
    0x0a,
  ]);
}

export function prologixOpener(
  name: string,
  opener: Opener,
  { primary, secondary }: { primary: number; secondary?: number },
): Opener {
  const address = `addr ${primary}${secondary === undefined ? "" : ` ${96 + secondary}`}`;
  const bus = buses.get(name) ?? new Bus();
  buses.set(name, bus);
  return (listener, timeoutMs) =>
    bus.turns.take(async () => {
      let stream: Transport;
      try {
        stream = await bus.open(opener, timeoutMs);
        // The clear empties a reply that an earlier connection left unread.
        await stream.write(orders(address, "clr"));
      } catch (error) {
        await bus.close();
        throw error;
      }
      bus.members.add(listener);
      return {
        exclusively: (exchange) =>
          bus.turns.take(() => {
            bus.talker = listener;
            return exchange().finally(() => {
              bus.talker = undefined;
            });
          }),
        write: (bytes) => stream.write(Buffer.concat([orders(address), escapeForBus(bytes)])),
        listen: async (waitMs) => {
          const readMs = clamp(Math.floor(waitMs), 1, LONGEST_READ_MS);
          await stream.write(orders(`read_tmo_ms ${readMs}`, "read eoi"));
          // Nothing marks the end of a read, so it is over once the bus has been quiet for its time-out.
          for (let sinceMs = performance.now(); performance.now() < sinceMs + readMs + SLACK_MS; ) {
            await delay(sinceMs + readMs + SLACK_MS - performance.now(), undefined, { ref: false });
            if (bus.talker === listener) sinceMs = Math.max(sinceMs, bus.heardMs);
          }
        },
        close: async (failed) => {
          // The rest of a reply that was cut short must not reach the next talker.
          if (bus.members.delete(listener) && (failed || bus.members.size === 0)) await bus.close();
        },
      };
    });
}
