import type { Dialect, Link } from "../dialect.ts";
import type { Turntable } from "../instruments.ts";
import { numberIn } from "./replies.ts";

/** Model A's `+0090+0000`, and `AZ=090  EL=000`, `AZ=090` and `AZ=0090EL=000` from model B and its clones. A prompt may come first. */
const AZIMUTH = /^[?> ]*(?:\+(?=\d{4}(?:\+\d{4})?$)|AZ= ?(?=\d{3,4} *(?:EL= ?\d{3,4})?$))(\d{3,4})/;
const GAP_MS = 50;

async function azimuth(link: Link): Promise<number> {
  const lines = await link.askLines("C2", (line) => !/^[?> ]*$/.test(line));
  return numberIn(link, "C2", lines[lines.length - 1], AZIMUTH);
}

/** Yaesu GS-232A and B, and the many controllers that copy them. It knows whole degrees from 0 to 450, and has no busy flag. */
export const gs232: Dialect<Turntable> = {
  name: "gs-232",
  // A second terminator would draw an error prompt.
  terminator: "\r",
  identify: async (link) => {
    await azimuth(link);
    return { maker: "Yaesu", model: "GS-232", serial: "", firmware: "" };
  },
  open: async (link) => {
    const set = async (command: string): Promise<void> => {
      const reply = await link.sendAndListen(command, { timeoutMs: GAP_MS });
      if (reply?.includes("?"))
        throw link.fault(`refused ${command}. Make the bench's min and max fit the rotator's travel.`);
    };
    return {
      resolutionDeg: 1,
      toleranceDeg: 2,
      limitsDeg: { min: 0, max: 450 },
      state: async () => ({ angleDeg: await azimuth(link) }),
      startMove: (angleDeg) => set(`M${String(Math.round(angleDeg)).padStart(3, "0")}`),
      stop: async () => {
        await set("S");
        await azimuth(link);
      },
    };
  },
};
