import type { Identity } from "./instruments.ts";
import type { Link } from "./transports/link.ts";

/** One family of instruments that share a command set. */
export interface Dialect<Device> {
  /** What a bench file calls it. */
  readonly name: string;
  /** Whether a reply to `*IDN?` is one of this family's. */
  readonly recognises?: (identity: Identity) => boolean;
  /** For a family that does not answer `*IDN?`. */
  readonly identify?: (link: Link) => Promise<Identity>;
  /** Changes nothing that would disturb a measurement, and starts no motion. */
  readonly open: (link: Link) => Promise<Device>;
}
