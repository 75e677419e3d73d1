import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const MOST_BOARDS = 4;

/** The demo, for seeds 1 to 10: each must end on a measured board that passes, within four boards. */
export function run() {
  const rows = {};
  for (let seed = 1; seed <= 10; seed++) {
    const folder = mkdtempSync(join(tmpdir(), "anechoic-"));
    const startedMs = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, [MAIN, "demo", "--seed", seed, "--out", folder, "--json"], {
      encoding: "utf8",
    });
    rmSync(folder, { recursive: true });
    const { boards } = JSON.parse(stdout);
    if (!boards) throw new Error(stderr);
    const figures = ({ ripple_db, sidelobe_db, s11_db }) =>
      [ripple_db, sidelobe_db, s11_db].map((db) => db.toFixed(1)).join(" / ");
    rows[`seed ${seed}`] = {
      boards: boards.length,
      "first: ripple / sidelobes / S11": figures(boards[0]),
      last: figures(boards.at(-1)),
      pass: boards.at(-1).pass,
      seconds: Math.round((performance.now() - startedMs) / 1000),
    };
  }
  console.table(rows);
  return Object.values(rows).every(({ boards, pass }) => pass && boards <= MOST_BOARDS);
}
