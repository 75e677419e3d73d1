import { AnechoicError, quote } from "../common/errors.ts";
import type { Dialect } from "./dialect.ts";
import { keysightGenerator } from "./generators/keysight.ts";
import { rsGenerator } from "./generators/rs.ts";
import { windfreakSynthHd } from "./generators/windfreak.ts";
import { type InstrumentKinds, MANUAL, type Role } from "./instruments.ts";
import { copperMountain } from "./network-analyzers/copper-mountain.ts";
import { keysightEna } from "./network-analyzers/keysight-ena.ts";
import { keysightFieldFox } from "./network-analyzers/keysight-fieldfox.ts";
import { keysightPna } from "./network-analyzers/keysight-pna.ts";
import { rsZnb } from "./network-analyzers/rs-znb.ts";
import { hp856x } from "./spectrum-analyzers/hp-856x.ts";
import { keysightXSeries } from "./spectrum-analyzers/keysight-x.ts";
import { rsFsv } from "./spectrum-analyzers/rs-fsv.ts";
import { ets2090 } from "./turntables/ets-2090.ts";
import { etsEmcenter } from "./turntables/ets-emcenter.ts";
import { grbl } from "./turntables/grbl.ts";
import { gs232 } from "./turntables/gs-232.ts";
import { innco } from "./turntables/innco.ts";
import { maturo } from "./turntables/maturo.ts";
import { rotctld } from "./turntables/rotctld.ts";

const DIALECTS: { readonly [R in Role]: Dialect<InstrumentKinds[R]>[] } = {
  generator: [keysightGenerator, rsGenerator, windfreakSynthHd],
  spectrumAnalyzer: [keysightXSeries, rsFsv, hp856x],
  networkAnalyzer: [keysightPna, keysightEna, keysightFieldFox, copperMountain, rsZnb],
  turntable: [ets2090, etsEmcenter, innco, maturo, gs232, rotctld, grbl],
};

export function dialectsOf<R extends Role>(role: R): readonly Dialect<InstrumentKinds[R]>[] {
  return DIALECTS[role];
}

export function driverNames(role: Role): string[] {
  return [...DIALECTS[role].map(({ name }) => name), ...(role === "turntable" ? [MANUAL] : [])];
}

/** Adds a driver of your own, which a bench can then name. Yours is chosen over a built-in one of the same name. */
export function registerDriver<R extends Role>(role: R, dialect: Dialect<InstrumentKinds[R]>): void {
  if (!Object.hasOwn(DIALECTS, role)) {
    throw new AnechoicError("bad-argument", `${quote(role)} is not one of ${Object.keys(DIALECTS).join(", ")}.`);
  }
  if (!/^[a-z][a-z\d-]*$/.test(dialect.name) || dialect.name === MANUAL) {
    throw new AnechoicError(
      "bad-argument",
      `${quote(dialect.name)} cannot name a driver. Use small letters, digits and hyphens.`,
    );
  }
  DIALECTS[role].unshift(dialect);
}
