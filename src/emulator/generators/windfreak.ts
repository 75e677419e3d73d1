import { clamp } from "../../../common/numbers.ts";
import { EMULATED_SERIAL } from "../../../drivers/instruments.ts";
import type { Chamber } from "../chamber.ts";
import { type EmulatedInstrument, line } from "../instrument.ts";
import { MAX_LEVELLED_DBM } from "./scpi-generators.ts";

/** A SynthHD v2, with output A cabled to the horn. It reports no errors: it clips a value, and ignores a letter. */
export function emulateWindfreak({ source }: Chamber): EmulatedInstrument {
  const outputs: Record<string, number>[] = [0, 1].map(() => ({ f: 1000, W: -20, E: 0, r: 0, h: 0, c: 0 }));
  const limits: Record<string, [number, number]> = { f: [10, 15_000], W: [-70, 20] };
  let channel = 0;
  const answer = (message: string): string | number | undefined => {
    const output = outputs[channel];
    const [letter, rest] = [message[0], message.slice(1)];
    const facts: Record<string, string | number> = {
      "+": "WFT SynthHD",
      "-": EMULATED_SERIAL,
      v0: "Firmware Version 3.25",
      v1: "Hardware Version 2.06",
      v2: "HD",
      V: Number(output.W <= MAX_LEVELLED_DBM),
      p: Number(output.E === 1 && source.locked),
      "C?": channel,
    };
    if (Object.hasOwn(facts, message)) return facts[message];
    if (letter === "C") channel = Number(rest === "1");
    if (!(letter in output) || rest === "") return undefined;
    if (rest === "?") return output[letter].toFixed(letter === "f" ? 8 : letter === "W" ? 3 : 0);
    output[letter] = clamp(Number(rest) || 0, ...(limits[letter] ?? [0, 1]));
    const { f, W, E, r, h } = outputs[0];
    Object.assign(source, { frequencyHz: Math.round(f * 1e6), levelDbm: W, on: E + r + h === 3 });
    return undefined;
  };
  return {
    // Nothing ends a command, so a number is whole only when something else follows it.
    frame: /^([fW](?:\?|-?[\d.]+(?=[^\d.])|(?=[^\d.?-]))|[CErhcv].|[^fWCErhcv])/s,
    respond: (message) => line(answer(message)?.toString()),
  };
}
