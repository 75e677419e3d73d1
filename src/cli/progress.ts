import { SingleBar } from "cli-progress";
import { printable } from "../../common/errors.ts";
import { note } from "./output.ts";

/** A log file gets a line this often, and not one for each point. */
const LOG_EVERY_MS = 5000;

/** Shows one stage's progress on stderr, as a bar on a terminal and as lines elsewhere. `update` takes 0 to 1. */
export async function withProgress<Result>(
  stage: string,
  work: (update: (done: number, detail?: string) => void) => Result | Promise<Result>,
): Promise<Result> {
  const options = {
    format: "{stage} [{bar}] {percentage}% {detail}",
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
  };
  let bar: SingleBar | undefined;
  let loggedMs = -Infinity;
  try {
    return await work((done, detail = "") => {
      if (process.stderr.isTTY) {
        if (!bar) {
          bar = new SingleBar(options);
          bar.start(1000, 0, { stage: printable(stage), detail });
        }
        bar.update(Math.round(1000 * done), { detail });
      } else if (performance.now() - loggedMs >= LOG_EVERY_MS) {
        note(`${stage}: ${Math.floor(100 * done)}% ${detail}`.trimEnd());
        loggedMs = performance.now();
      }
    });
  } finally {
    bar?.stop();
  }
}
