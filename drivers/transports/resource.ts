import { AnechoicError, quote } from "../../common/errors.ts";
import type { Address } from "../instruments.ts";

export type Stream =
  | { readonly kind: "socket"; readonly host: string; readonly port: number }
  | { readonly kind: "serial"; readonly path: string };

export type Resource =
  | Stream
  /** Without a port, the port mapper is asked. */
  | { readonly kind: "vxi11"; readonly host: string; readonly port?: number; readonly device: string }
  | { readonly kind: "gpib"; readonly adapter: Stream; readonly primary: number; readonly secondary?: number };

const HOST = String.raw`(?:\[([\da-f:.]+)\]|([\w.-]+))`;
const SOCKET = new RegExp(String.raw`^TCPIP\d*::${HOST}::(\d{1,5})::SOCKET$`, "i");
const VXI11 = new RegExp(
  String.raw`^TCPIP\d*::${HOST}(?:,(\d{1,5}))?(?:::(?!INSTR$|SOCKET$|hislip)([a-z][\w,]*))?(?:::INSTR)?$`,
  "i",
);
const PROLOGIX_LAN = new RegExp(String.raw`^PRLGX-TCPIP\d*::${HOST}(?:::(\d{1,5}))?::INTFC$`, "i");
const PROLOGIX_PORT = 1234;
const SOCKET_FORM = '"TCPIP::host::5025::SOCKET"';
const ADAPTER_FORMS = 'adapter = "PRLGX-TCPIP::host::INTFC" or "PRLGX-ASRL::/dev/ttyUSB0::INTFC"';

/** Resources that VISA knows and that we cannot reach, with what to use in their place. */
const UNREACHABLE: readonly [RegExp, string][] = [
  [/::hislip/i, `is a HiSLIP address. Use VXI-11 ("TCPIP::host::INSTR") or the raw socket (${SOCKET_FORM}).`],
  [/^TCPIP/i, `needs a host, and for a socket a port from 1 to 65535: ${SOCKET_FORM} or "TCPIP::host::INSTR".`],
  [/^PRLGX/i, `is an adapter. Give it as the adapter, and the instrument as resource = "GPIB::18::INSTR".`],
  [/^GPIB/i, 'needs a GPIB address from 0 to 30, as in "GPIB::18::INSTR".'],
  [/^USB/i, `is a USBTMC address, which takes a VISA library. Use the instrument's LAN port: ${SOCKET_FORM}.`],
];

const isPort = (digits: string | undefined): boolean =>
  digits === undefined || (Number(digits) >= 1 && Number(digits) <= 65535);
const serialPort = (name: string): Stream => ({ kind: "serial", path: /^\d+$/.test(name) ? `COM${name}` : name });

function refuse(text: string, problem: string): never {
  throw new AnechoicError("bad-argument", `${quote(text)} ${problem}`);
}

function plain(typed: string): string {
  return typed.length > 500 || /\p{Cc}/u.test(typed)
    ? refuse(typed, `is not a resource. Write it like ${SOCKET_FORM}.`)
    : typed.trim();
}

/** Reads a VISA resource string, and the adapter's if it has one. A bare `COM3` or `/dev/ttyUSB0` is a serial port. */
export function parseResource({ resource, adapter }: Pick<Address, "resource" | "adapter">): Resource {
  const text = plain(resource);
  const gpib = /^GPIB\d*::(\d\d?)(?:::(\d\d?))?(?:::INSTR)?$/i.exec(text);
  if (gpib && Number(gpib[1]) <= 30 && Number(gpib[2] ?? 0) <= 30) {
    const ways = `Use a Prologix adapter, with ${ADAPTER_FORMS}; or a LAN gateway, as "TCPIP::host::gpib0,${gpib[1]}::INSTR".`;
    if (adapter === undefined) refuse(text, `would need a GPIB card, which takes a VISA library. ${ways}`);
    return {
      kind: "gpib",
      adapter: parseAdapter(plain(adapter)),
      primary: Number(gpib[1]),
      secondary: gpib[2] ? Number(gpib[2]) : undefined,
    };
  }
  if (adapter !== undefined)
    refuse(text, 'is behind an adapter, so it must be a GPIB address from 0 to 30, as in "GPIB::18::INSTR".');

  const socket = SOCKET.exec(text);
  if (socket && isPort(socket[3])) return { kind: "socket", host: socket[1] ?? socket[2], port: Number(socket[3]) };
  const vxi11 = VXI11.exec(text);
  if (vxi11 && isPort(vxi11[3])) {
    return {
      kind: "vxi11",
      host: vxi11[1] ?? vxi11[2],
      port: vxi11[3] ? Number(vxi11[3]) : undefined,
      device: vxi11[4] ?? "inst0",
    };
  }
  const serial = /^(?:ASRL(.+?)(?:::INSTR)?|(COM\d+|\/dev\/.+))$/i.exec(text);
  if (serial) return serialPort(serial[1] ?? serial[2]);
  const other = `is not a resource. Write it like ${SOCKET_FORM}, "TCPIP::host::INSTR", "ASRL/dev/ttyUSB0::INSTR" or "COM3".`;
  return refuse(text, UNREACHABLE.find(([form]) => form.test(text))?.[1] ?? other);
}

function parseAdapter(text: string): Stream {
  const lan = PROLOGIX_LAN.exec(text);
  if (lan && isPort(lan[3])) return { kind: "socket", host: lan[1] ?? lan[2], port: Number(lan[3] ?? PROLOGIX_PORT) };
  const usb = /^PRLGX-ASRL\d*::(.+)::INTFC$/i.exec(text);
  return usb ? serialPort(usb[1]) : refuse(text, `is not an adapter. Write ${ADAPTER_FORMS}.`);
}
