import { parseDecimal } from "../../common/numbers.ts";
import type { Dialect, Link } from "../dialect.ts";
import type { Turntable } from "../instruments.ts";

const REASONS: Readonly<Record<string, string>> = {
  "-1": "the argument is out of range",
  "-4": "its rotator has no such command",
  "-5": "its rotator does not answer",
  "-6": "its rotator's port failed",
  "-8": "its rotator's reply made no sense",
  "-11": "its rotator has no such command",
  "-21": "the angle is beyond its limits",
};

/** With a `+` before the command, every reply is lines of `Key: value` that end in `RPRT n`. */
async function request(link: Link, command: string, { optional = false } = {}): Promise<Map<string, string>> {
  const lines = await link.askLines(`+\\${command}`, (line) => /^RPRT -?\d+$/.test(line));
  const code = lines[lines.length - 1].slice("RPRT ".length);
  if (code !== "0" && !optional)
    throw link.fault(`refused ${command}: ${REASONS[code] ?? "it gave an error"} (${code}).`);
  return new Map(lines.map((line) => [line.split(/[:=]/)[0], line.slice(line.search(/[:=]/) + 1).trim()]));
}

/** Any rotator behind Hamlib's daemon. It has no busy flag. */
export const rotctld: Dialect<Turntable> = {
  name: "rotctld",
  identify: async (link) => {
    const model = (await request(link, "get_info", { optional: true })).get("Info") ?? "rotator";
    return { maker: "Hamlib", model, serial: "", firmware: "" };
  },
  open: async (link) => {
    const facts = await request(link, "dump_state", { optional: true });
    const [min, max] = ["Minimum Azimuth", "Maximum Azimuth"].map((key) => parseDecimal(facts.get(key) ?? ""));
    const position = async (): Promise<number[]> => {
      const reply = await request(link, "get_pos");
      return ["Azimuth", "Elevation"].map((key) => {
        const angleDeg = parseDecimal(reply.get(key) ?? "");
        if (angleDeg === undefined) throw link.garbled("get_pos", [...reply.values()].join(" "));
        return angleDeg;
      });
    };
    let elevationDeg: number | undefined;
    return {
      resolutionDeg: 0.1,
      toleranceDeg: 1,
      limitsDeg: min !== undefined && max !== undefined && min < max ? { min, max } : undefined,
      state: async () => ({ angleDeg: (await position())[0] }),
      startMove: async (angleDeg) => {
        // A move must name an elevation too. Naming the present one keeps that axis still.
        elevationDeg ??= (await position())[1];
        await request(link, `set_pos ${angleDeg.toFixed(2)} ${elevationDeg.toFixed(2)}`);
      },
      stop: async () => void (await request(link, "stop")),
    };
  },
};
