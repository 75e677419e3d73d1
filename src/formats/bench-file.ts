import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { stringify } from "smol-toml";
import { AnechoicError, messageOf, printable } from "../../common/errors.ts";
import { type Address, MANUAL, type Role } from "../../drivers/instruments.ts";
import { driverNames } from "../../drivers/registry.ts";
import { parseResource } from "../../drivers/transports/resource.ts";
import { parseAngle, parseDb, parseDbm, parseLength } from "../rf/units.ts";
import { writeWhole } from "./files.ts";
import { badFile, readSettingsText } from "./text.ts";
import { bounded, field, lineOf, parseToml, plainNumber, table, wordOf } from "./toml.ts";

/** A chamber's instruments. Any may be absent. */
export interface Bench {
  readonly generator?: Address & { readonly levelDbm: number; readonly maxLevelDbm: number };
  readonly spectrumAnalyzer?: Address & { readonly referenceLevelDbm: number };
  /** `hornPort` is the port that the horn is cabled to during a cut. The antenna's feed is always on port 1. */
  readonly networkAnalyzer?: Address & { readonly hornPort: number };
  /** Limits and offset are the table's own angles: antenna = direction × (table − offset). */
  readonly turntable?: Address & {
    readonly minDeg: number;
    readonly maxDeg: number;
    readonly offsetDeg: number;
    readonly direction: 1 | -1;
  };
  readonly range?: { readonly distanceM?: number; readonly hornGain?: string; readonly cableLoss?: number | string };
}

const whole = (min: number, max: number) =>
  bounded(plainNumber, min, max).refine(Number.isInteger, "must be a whole number.");
const level = bounded(parseDbm, -150, 40, "-150 to 40 dBm");
const tableAngle = bounded(parseAngle, -1080, 1080);

const address = (role: Role) => ({
  resource: field((input) => String(input).trim()).optional(),
  adapter: field(String).optional(),
  // Looked up on reading, since a program may have added drivers of its own.
  driver: field((input) => wordOf(input, driverNames(role))).optional(),
  channel: field(String).optional(),
  baud: whole(50, 4_000_000).optional(),
  timeout_s: bounded(plainNumber, 0.1, 3600).optional(),
});

interface AddressKeys {
  resource?: string;
  adapter?: string;
  driver?: string;
  channel?: string;
  baud?: number;
  timeout_s?: number;
}

const benchFile = table({
  generator: table({ ...address("generator"), level: level.default(0), max_level: level.default(10) })
    .refine((each) => each.level <= each.max_level, { path: ["level"], error: "is above generator.max_level." })
    .optional(),
  spectrum_analyzer: table({
    ...address("spectrumAnalyzer"),
    reference_level: level.default(-10),
  }).optional(),
  network_analyzer: table({ ...address("networkAnalyzer"), horn_port: whole(2, 4).default(2) }).optional(),
  turntable: table({
    ...address("turntable"),
    min: tableAngle.default(-180),
    max: tableAngle.default(180),
    offset: tableAngle.default(0),
    direction: field(plainNumber)
      .refine((value) => Math.abs(value) === 1, "must be 1 or -1.")
      .default(1),
  })
    .refine((each) => each.min < each.max, { path: ["max"], error: "must be above turntable.min." })
    .optional(),
  range: table({
    distance: bounded(parseLength, 0.1, 10_000, "0.1 m to 10000 m").optional(),
    horn_gain: field(String).optional(),
    cable_loss: field((input) => (/\.\p{L}+$/u.test(String(input)) ? String(input) : parseDb(input))).optional(),
  }).optional(),
});

/** A table whose `resource` is left out, or commented out, is an instrument that the chamber does not have. */
export function parseBench(text: string, name: string): Bench {
  const { range, ...instruments } = parseToml(text, name, benchFile);
  for (const [key, { resource, adapter, driver } = {} as AddressKeys] of Object.entries<AddressKeys | undefined>(
    instruments,
  )) {
    try {
      if (resource !== undefined && driver !== MANUAL) parseResource({ resource, adapter });
    } catch (error) {
      throw badFile(name, lineOf(text, [key, "resource"]), `${key}.resource is wrong: ${messageOf(error)}`);
    }
  }
  const { generator, spectrum_analyzer, network_analyzer, turntable } = instruments;
  return {
    generator: present(generator, (each) => ({ levelDbm: each.level, maxLevelDbm: each.max_level })),
    spectrumAnalyzer: present(spectrum_analyzer, (each) => ({ referenceLevelDbm: each.reference_level })),
    networkAnalyzer: present(network_analyzer, (each) => ({ hornPort: each.horn_port })),
    turntable: present(turntable, (each) => ({
      minDeg: each.min,
      maxDeg: each.max,
      offsetDeg: each.offset,
      direction: each.direction < 0 ? (-1 as const) : (1 as const),
    })),
    range: range && { distanceM: range.distance, hornGain: range.horn_gain, cableLoss: range.cable_loss },
  };
}

function present<Keys extends AddressKeys, Settings>(
  keys: Keys | undefined,
  settings: (keys: Keys) => Settings,
): (Address & Settings) | undefined {
  const resource = keys?.driver === MANUAL ? MANUAL : keys?.resource;
  if (!keys || resource === undefined) return undefined;
  const { adapter, driver, channel, baud, timeout_s: timeoutS } = keys;
  return { resource, adapter, driver, channel, baud, timeoutS, ...settings(keys) };
}

/** Reads a bench file. It contacts nothing. */
export function readBench(path: string): Bench {
  if (!existsSync(path)) {
    const ways = 'Write one with "anechoic init", or with "anechoic emulate" to practise, or name one with --bench.';
    throw new AnechoicError("file-access", `There is no bench file ${printable(path)}. ${ways}`);
  }
  const bench = parseBench(readSettingsText(path), path);
  if (!bench.range) return bench;
  // A table's path counts from the bench file's own folder.
  const placed = (table: string): string => resolve(dirname(path), table);
  const { hornGain, cableLoss } = bench.range;
  return {
    ...bench,
    range: {
      ...bench.range,
      hornGain: hornGain && placed(hornGain),
      cableLoss: typeof cableLoss === "string" ? placed(cableLoss) : cableLoss,
    },
  };
}

export function formatBench({ generator, spectrumAnalyzer, networkAnalyzer, turntable, range }: Bench): string {
  const keys = ({ driver, resource, adapter, channel, baud, timeoutS }: Address): AddressKeys => ({
    driver,
    resource: driver === MANUAL ? undefined : resource,
    adapter,
    channel,
    baud,
    timeout_s: timeoutS,
  });
  return stringify({
    generator: generator && {
      ...keys(generator),
      level: `${generator.levelDbm} dBm`,
      max_level: `${generator.maxLevelDbm} dBm`,
    },
    spectrum_analyzer: spectrumAnalyzer && {
      ...keys(spectrumAnalyzer),
      reference_level: `${spectrumAnalyzer.referenceLevelDbm} dBm`,
    },
    network_analyzer: networkAnalyzer && { ...keys(networkAnalyzer), horn_port: networkAnalyzer.hornPort },
    turntable: turntable && {
      ...keys(turntable),
      min: turntable.minDeg,
      max: turntable.maxDeg,
      offset: turntable.offsetDeg,
      direction: turntable.direction,
    },
    range: range && {
      distance: range.distanceM && `${range.distanceM} m`,
      horn_gain: range.hornGain,
      cable_loss: range.cableLoss,
    },
  });
}

/** Rewrites one line of a bench file, so that its comments stay. */
export function saveTurntableOffset(path: string, offsetDeg: number): void {
  const text = readSettingsText(path);
  const lines = text.split("\n");
  const at = (lineOf(text, ["turntable", "offset"]) ?? 0) - 1;
  const setting = /^([^=#]*offset\s*=\s*)[^#]*?(\s*(?:#.*)?)$/;
  if (at < 0) {
    const problem = `the turntable has no [turntable] heading, so set its offset by hand: offset = ${offsetDeg}`;
    throw badFile(path, undefined, problem);
  }
  if (setting.test(lines[at]))
    lines[at] = lines[at].replace(setting, (_, key, comment) => `${key}${offsetDeg}${comment}`);
  else lines.splice(at + 1, 0, `offset = ${offsetDeg}`);
  // Nothing is written that does not read back.
  parseBench(lines.join("\n"), path);
  writeWhole(path, lines.join("\n"));
}
