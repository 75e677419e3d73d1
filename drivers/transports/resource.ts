import { AnechoicError, quote } from "../../common/errors.ts";

export type Resource =
  | { readonly kind: "socket"; readonly text: string; readonly host: string; readonly port: number }
  | { readonly kind: "serial"; readonly text: string; readonly path: string };

const SOCKET_FORM = '"TCPIP::host::5025::SOCKET"';

/** Resources that VISA knows and that we cannot reach, with what to use in their place. */
const UNREACHABLE: readonly [RegExp, string][] = [
  [/^TCPIP\d*::.+::SOCKET$/i, `needs a host and a port from 1 to 65535, as in ${SOCKET_FORM}.`],
  [/^TCPIP\d*::/i, `is a VXI-11 or HiSLIP address. Use the instrument's raw socket: ${SOCKET_FORM}.`],
  [/^(?:GPIB|PRLGX)/i, `is a GPIB address. Use the instrument's LAN port (${SOCKET_FORM}) or its serial port.`],
  [/^USB/i, `is a USBTMC address. Use the instrument's LAN port: ${SOCKET_FORM}.`],
];

/** Reads a VISA resource string. A bare `COM3` or `/dev/ttyUSB0` is a serial port. */
export function parseResource(typed: string): Resource {
  const text = typed.trim();
  const plain = text.length <= 500 && !/\p{Cc}/u.test(text);
  const socket = plain && /^TCPIP\d*::(?:\[([\da-f:.]+)\]|([\w.-]+))::(\d{1,5})::SOCKET$/i.exec(text);
  if (socket && Number(socket[3]) >= 1 && Number(socket[3]) <= 65535) {
    return { kind: "socket", text, host: socket[1] ?? socket[2], port: Number(socket[3]) };
  }
  const serial = plain && /^(?:ASRL(.+?)(?:::INSTR)?|(COM\d+|\/dev\/.+))$/i.exec(text);
  if (serial) {
    const path = serial[1] ?? serial[2];
    return { kind: "serial", text, path: /^\d+$/.test(path) ? `COM${path}` : path };
  }
  const problem =
    (plain && UNREACHABLE.find(([form]) => form.test(text))?.[1]) ||
    `is not a resource. Write it like ${SOCKET_FORM}, "ASRL/dev/ttyUSB0::INSTR" or "COM3".`;
  throw new AnechoicError("bad-argument", `${quote(text)} ${problem}`);
}
