import { BusDevice, Conversation, type EmulatedInstrument, line } from "../instrument.ts";
import { listen, type OnFailure, type Server } from "./socket.ts";

const ESC = "\x1b";
/** Up to a CR or LF that no ESC guards. */
const FRAME = new RegExp(`^((?:${ESC}[^]|[^\\r\\n${ESC}])*)[\\r\\n]`);
const RANGES: Readonly<Record<string, readonly [number, number]>> = {
  savecfg: [0, 1],
  mode: [0, 1],
  auto: [0, 1],
  eoi: [0, 1],
  eos: [0, 3],
  eot_enable: [0, 1],
  read_tmo_ms: [1, 3000],
  addr: [0, 30],
};

/** A Prologix GPIB-Ethernet adapter, with instruments by their bus address. */
export function servePrologix(
  instruments: ReadonlyMap<number, EmulatedInstrument>,
  onFailure: OnFailure,
): Promise<Server> {
  const devices = new Map(
    [...instruments].map(([address, instrument]) => [address, new BusDevice(instrument, onFailure)]),
  );
  const settings: Record<string, number> = {
    savecfg: 1,
    mode: 1,
    auto: 1,
    eoi: 1,
    eos: 0,
    eot_enable: 0,
    read_tmo_ms: 500,
    addr: 0,
  };
  const read = async (): Promise<Buffer | undefined> =>
    (await devices.get(settings.addr)?.read(Infinity, settings.read_tmo_ms))?.bytes;

  const adapter: EmulatedInstrument = {
    frame: FRAME,
    respond: async (message) => {
      if (message === "") return undefined;
      if (!message.startsWith("++")) {
        // A "+" that no ESC guards is dropped.
        const data = message.replace(new RegExp(`${ESC}([^])|\\+`, "g"), "$1") + ["\r\n", "\r", "\n", ""][settings.eos];
        devices.get(settings.addr)?.write(Buffer.from(data, "latin1"), settings.eoi === 1);
        return settings.auto === 1 ? read() : undefined;
      }
      const [name, text] = message.slice(2).trim().split(/ +/);
      if (name === "read") return read();
      if (name === "clr") return void devices.get(settings.addr)?.clear();
      if (name === "ver") return line("Prologix GPIB-ETHERNET Controller, emulated", "\r\n");
      const range = Object.hasOwn(RANGES, name) ? RANGES[name] : undefined;
      if (range && text === undefined) return line(String(settings[name]), "\r\n");
      if (!range || !(Number(text) >= range[0] && Number(text) <= range[1]))
        return line("Unrecognized command", "\r\n");
      settings[name] = Number(text);
      return undefined;
    },
  };
  return listen((send) => {
    const conversation = new Conversation(adapter, send);
    return (bytes) => conversation.hear(bytes);
  }, onFailure);
}
