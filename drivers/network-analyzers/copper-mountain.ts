import type { Dialect } from "../dialect.ts";
import type { NetworkAnalyzer } from "../instruments.ts";
import { Scpi } from "../scpi/scpi.ts";
import { Ena } from "./keysight-ena.ts";

/**
 * Copper Mountain, through the socket server of the maker's program. It speaks as an ENA, except that some units never
 * answer `SWE:TIME?`; so the two share a driver that estimates a sweep's time.
 */
export const copperMountain: Dialect<NetworkAnalyzer> = {
  name: "copper-mountain",
  recognises: ({ maker }) => /^(?:CMT|Copper Mountain|Planar)/i.test(maker),
  open: async (link) => new Ena(await Scpi.open(link)),
};
