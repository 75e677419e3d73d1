import { parseDecimal } from "../../common/numbers.ts";
import { EMULATED_SERIAL } from "../../drivers/instruments.ts";
import type { Responder } from "./server.ts";
import type { Table } from "./table.ts";

/** Bits of *ESR?. */
const OUT_OF_RANGE = 16;
const BAD_COMMAND = 32;
const LIMITS_DEG = { min: -200, max: 400 };

/** A 2090 controller's turntable, in its non-continuous mode. */
export function emulateEts2090(table: Table): Responder {
  let decimals = 0;
  let events = 0;

  const seek = (text: string, way: number): undefined => {
    const typedDeg = parseDecimal(text);
    const targetDeg = Math.trunc((typedDeg ?? 0) * 10 ** decimals + 1e-6 * Math.sign(typedDeg ?? 0)) / 10 ** decimals;
    if (typedDeg === undefined) events |= BAD_COMMAND;
    else if (targetDeg < LIMITS_DEG.min || targetDeg > LIMITS_DEG.max) events |= OUT_OF_RANGE;
    // A target that lies the other way than the command says causes no motion.
    else if (way * (targetDeg - table.angleDeg) >= 0) table.seek(targetDeg);
  };
  const commands = new Map<string, (argument: string) => string | undefined>([
    ["*IDN?", () => `EMCO,2090-TT,${EMULATED_SERIAL},REV 3.11`],
    ["*OPC?", () => (table.moving ? "0" : "1")],
    ["CP?", () => (Number(table.angleDeg.toFixed(decimals)) + 0).toFixed(decimals)],
    ["SK", (text) => seek(text, 0)],
    ["SKP", (text) => seek(text, 1)],
    ["SKN", (text) => seek(text, -1)],
    ["ST", () => void table.stop()],
  ]);

  const obey = (command: string): string | undefined => {
    const [name, argument = ""] = command.toUpperCase().split(/\s+/);
    if (name === "N1" || name === "N2") decimals = Number(name[1]) - 1;
    else if (name === "*ESR?" || name === "*CLS") {
      const reply = name === "*ESR?" ? String(events) : undefined;
      events = 0;
      return reply;
    } else if (commands.has(name)) return commands.get(name)?.(argument);
    else if (name !== "") events |= BAD_COMMAND;
    return undefined;
  };
  return (message) => {
    const replies = message.split(";").flatMap((command) => obey(command.trim()) ?? []);
    return replies.length > 0 ? Buffer.from(`${replies.join(";")}\n`) : undefined;
  };
}
