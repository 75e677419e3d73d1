import { clamp, largest, parseDecimal } from "../../../common/numbers.ts";
import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import { FREQUENCY_UNITS } from "../../rf/units.ts";
import type { Chamber } from "../chamber.ts";
import { type EmulatedInstrument, line } from "../instrument.ts";
import { SweptReceiver, TOP_HZ } from "./swept-receiver.ts";

const UNKNOWN_COMMAND = 112;
/** Its screen has 60 units to 10 dB, and 10 units above the reference level. */
const UNIT_DB = 1 / 6;
const SETTINGS = new Map([
  ["CF", { key: "centreHz", min: 0, max: TOP_HZ }],
  ["SP", { key: "spanHz", min: 0, max: TOP_HZ }],
  ["RB", { key: "bandwidthHz", min: 10, max: 2e6 }],
  ["RL", { key: "referenceDbm", min: -120, max: 30 }],
] as const);

/** An 8563E. It does not answer `*IDN?`, and clips a setting without a word. */
export function emulateHp856x(chamber: Chamber): EmulatedInstrument {
  const receiver = new SweptReceiver(chamber, 10 * UNIT_DB);
  const { state } = receiver;
  const errors: number[] = [];
  let markerDbm = -100;
  const commands = new Map<string, () => unknown>([
    ["ID?", () => "HP8563E,007"],
    ["SER?", () => EMULATED_SERIAL],
    ["ERR?", () => errors.splice(0).join(",") || "0"],
    ["DONE?", () => "1"],
    ["AT?", () => String(receiver.attenuationDb())],
    ["MKA?", () => markerDbm.toFixed(2)],
    ["IP", () => receiver.preset()],
    ["AUNITS DBM", () => {}],
    ["SNGLS", () => Object.assign(state, { continuous: false, points: 601 })],
    ["CONTS", () => Object.assign(state, { continuous: true })],
    ["TS", () => receiver.sweep()],
    ...["NRM", "POS", "NEG", "SMP"].map(
      (detector) => [`DET ${detector}`, () => Object.assign(state, { detector })] as const,
    ),
    [
      "MKPK HI",
      () => {
        const peakDbm = largest(receiver.trace?.levelsDbm ?? []);
        markerDbm = state.referenceDbm + UNIT_DB * Math.max(-600, Math.round((peakDbm - state.referenceDbm) / UNIT_DB));
      },
    ],
  ]);

  const obey = async (command: string): Promise<unknown> => {
    if (commands.has(command)) return commands.get(command)?.();
    const [, name, text, unit] = /^(CF|SP|RB|RL) ?(\?|[\d.E+-]+) ?([A-Z]*)$/.exec(command) ?? [];
    const setting = SETTINGS.get(name as "CF");
    const value = parseDecimal(text ?? "");
    if (setting && text === "?") return state[setting.key].toExponential(11).toUpperCase();
    if (!setting || value === undefined) return void errors.push(UNKNOWN_COMMAND);
    state[setting.key] = clamp(value * (FREQUENCY_UNITS.get(unit.toLowerCase()) ?? 1), setting.min, setting.max);
    return undefined;
  };
  return {
    respond: async (message) => {
      const replies = [];
      for (const command of message.split(";"))
        if (command.trim() !== "") replies.push(await obey(command.trim().toUpperCase()));
      return line(replies.filter((reply) => typeof reply === "string").join("\n") || undefined);
    },
  };
}
