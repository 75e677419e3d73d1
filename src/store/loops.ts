import { AnechoicError, printable, quote } from "../../common/errors.ts";
import type { BoardModel, Design } from "../antenna/design.ts";
import type { Prediction } from "../antenna/predict.ts";
import type { Slot } from "../antenna/slots.ts";
import type { Database } from "./database.ts";

/** How well the fitted solver explained the readings that it was fitted to. */
export interface FitRecord {
  /** The runs that entered the fit. */
  readonly runs: readonly number[];
  /** Of the worst board: the energy of the difference of field magnitudes, over the measured pattern's. */
  readonly patternErrorDb: number;
  /** RMS difference in what the guide loses from port to port, of the worst board. Null without S-parameters. */
  readonly attenuationErrorNp: number | null;
}

export interface NewBoard {
  readonly slots: readonly Slot[];
  /** Of its synthesis. A table that was given has none. */
  readonly seed?: number;
  /** The model that the table was designed on: nominal for board 1, fitted after that. */
  readonly drawnFor: BoardModel;
  readonly predicted: Prediction;
  readonly fit?: FitRecord;
}

export interface Board extends NewBoard {
  readonly number: number;
  /** The runs attached last. Earlier attachments stay in the database. */
  readonly patternRun?: number;
  readonly networkRun?: number;
}

export interface Loop {
  readonly id: number;
  readonly name: string;
  readonly design: Design;
  /** The last is the current one. */
  readonly boards: readonly Board[];
}

interface BoardRow {
  number: number;
  slots: string;
  seed: number | null;
  drawn_for: string;
  predicted: string;
  fit: string | null;
  pattern_run: number | null;
  network_run: number | null;
}

const lastAttached = (kind: string): string => `(
  SELECT run FROM attachments JOIN runs ON runs.id = run
  WHERE attachments.loop = boards.loop AND board = number AND kind = '${kind}' ORDER BY attachments.id DESC LIMIT 1)`;

export class Loops {
  private readonly db: Database;
  private readonly path: string;

  constructor(db: Database, path: string) {
    this.db = db;
    this.path = path;
  }

  names(): string[] {
    return this.db.prepare<[], string>("SELECT name FROM loops ORDER BY id").pluck().all();
  }

  create(name: string, design: Design): number {
    const insert = this.db.prepare("INSERT INTO loops (name, created_at, design) VALUES (?, ?, ?)");
    return Number(insert.run(name, new Date().toISOString(), JSON.stringify(design)).lastInsertRowid);
  }

  addBoard(loop: number, number: number, { slots, seed, drawnFor, predicted, fit }: NewBoard): void {
    const [slotsJson, modelJson, predictedJson] = [slots, drawnFor, predicted].map((each) => JSON.stringify(each));
    this.db
      .prepare("INSERT INTO boards VALUES (?, ?, ?, ?, ?, ?, ?, ?)")
      .run(
        loop,
        number,
        new Date().toISOString(),
        slotsJson,
        seed ?? null,
        modelJson,
        predictedJson,
        fit ? JSON.stringify(fit) : null,
      );
  }

  attach(loop: number, board: number, run: number): void {
    this.db
      .prepare("INSERT INTO attachments (loop, board, run, attached_at) VALUES (?, ?, ?, ?)")
      .run(loop, board, run, new Date().toISOString());
  }

  get(name: string): Loop {
    const row = this.db
      .prepare<[string], { id: number; design: string }>("SELECT id, design FROM loops WHERE name = ?")
      .get(name);
    if (!row) {
      const names = this.names();
      const hint =
        names.length > 0 ? `It has ${names.map(quote).join(", ")}.` : "Open one with: anechoic loop start NAME";
      throw new AnechoicError("not-found", `${printable(this.path)} has no loop ${quote(name)}. ${hint}`);
    }
    const boards = this.db
      .prepare<[number], BoardRow>(
        `SELECT *, ${lastAttached("pattern")} AS pattern_run, ${lastAttached("network")} AS network_run
         FROM boards WHERE loop = ? ORDER BY number`,
      )
      .all(row.id);
    return { id: row.id, name, design: JSON.parse(row.design), boards: boards.map(toBoard) };
  }
}

function toBoard(row: BoardRow): Board {
  return {
    number: row.number,
    slots: JSON.parse(row.slots),
    seed: row.seed ?? undefined,
    drawnFor: JSON.parse(row.drawn_for),
    predicted: JSON.parse(row.predicted),
    fit: row.fit ? JSON.parse(row.fit) : undefined,
    patternRun: row.pattern_run ?? undefined,
    networkRun: row.network_run ?? undefined,
  };
}
