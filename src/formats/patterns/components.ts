import { quote } from "../../../common/errors.ts";
import { fieldToDb, toDegrees } from "../../rf/units.ts";
import type { ReadOptions } from "../read-options.ts";
import { badFile } from "../text.ts";

/** Which of a file's two components was asked for: 0 or 1, or undefined for their total. */
export function chooseComponent(
  held: readonly string[],
  { component }: ReadOptions,
  name: string,
  notes: string[],
): number | undefined {
  if (component === undefined) notes.push(`This is the total field. Choose ${held.join(" or ")} with --component.`);
  const asked = component?.toLowerCase() ?? "total";
  if (held.includes(asked)) return held.indexOf(asked);
  if (asked !== "total")
    throw badFile(
      name,
      undefined,
      `it has no component ${quote(asked)}. For --component it has total, ${held.join(" and ")}.`,
    );
  return undefined;
}

/** From the real and imaginary parts of two components. A total has no phase. */
export function levelAndPhase(
  parts: readonly number[],
  component: number | undefined,
  scale = 1,
): { levelDb: number; phaseDeg?: number } {
  if (component === undefined)
    return { levelDb: fieldToDb(scale * Math.hypot(parts[0], parts[1], parts[2], parts[3])) };
  const [re, im] = parts.slice(2 * component);
  return { levelDb: fieldToDb(scale * Math.hypot(re, im)), phaseDeg: toDegrees(Math.atan2(im, re)) };
}
