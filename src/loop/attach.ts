import { AnechoicError, messageOf, printable } from "../../common/errors.ts";
import type { MeasurementFile } from "../formats/measurement-file.ts";
import { asNetwork, asPattern, type Measurement } from "../rf/measurement.ts";
import { magnitudeAt } from "../rf/network.ts";
import { cutAt } from "../rf/pattern.ts";
import { importFile } from "../store/import.ts";
import type { Store } from "../store/store.ts";

/** A stored run's number, or a file that is then imported. */
export type Source = number | MeasurementFile;

/**
 * Attaches readings to a board, the current one unless `board` says otherwise. They take the place of any that it had,
 * which stay in the database. If either is refused, nothing is stored.
 */
export function attachReadings(
  store: Store,
  name: string,
  readings: { pattern?: Source; sparams?: Source; board?: number },
): number {
  return store.atomically(() => {
    const { id, design, boards } = store.loops.get(name);
    const { pattern, sparams, board = boards.length } = readings;
    if (!boards.some(({ number }) => number === board)) {
      throw new AnechoicError("not-found", `The loop has no board ${board}: its last is board ${boards.length}.`);
    }
    const attach = <Kind>(
      source: Source,
      asKind: (measurement: Measurement, name: string) => Kind,
      check: (kind: Kind) => unknown,
    ): void => {
      const label = typeof source === "number" ? `Run ${source}` : source.path;
      const run =
        typeof source === "number"
          ? store.runs.get(source)
          : importFile(store, source, { antenna: `${name} board ${board}` });
      if (run.status === "running") throw new AnechoicError("bad-argument", `${label} is still being measured.`);
      const measurement = asKind(store.readings.of(run), label);
      try {
        check(measurement);
      } catch (cause) {
        throw new AnechoicError(
          "out-of-range",
          `${printable(label)} misses the design frequency. ${messageOf(cause)}`,
          { cause },
        );
      }
      store.loops.attach(id, board, run.id);
    };
    if (pattern !== undefined) attach(pattern, asPattern, (each) => cutAt(each, design.frequencyHz));
    if (sparams !== undefined) attach(sparams, asNetwork, (each) => magnitudeAt(each, 0, design.frequencyHz));
    return board;
  });
}
