import { z } from "zod";
import { Replayer } from "../../drivers/transports/trace.ts";
import { DATA_FILE_LIMIT_BYTES, readBytes } from "./files.ts";
import { badFile, decodeText } from "./text.ts";

const traceEvent = z.object({
  ms: z.number(),
  on: z.string(),
  event: z.enum(["open", "refused", "write", "data", "end", "close", "note"]),
  text: z.string().optional(),
  value: z.unknown().optional(),
});

/** One JSON object to a line. */
export function readTrace(path: string): Replayer {
  const lines = decodeText(readBytes(path, 4 * DATA_FILE_LIMIT_BYTES), path).split("\n");
  const events = lines.flatMap((text, i) => {
    try {
      return text.trim() === "" ? [] : [{ ...traceEvent.parse(JSON.parse(text)), line: i + 1 }];
    } catch {
      throw badFile(path, i + 1, "this is not a line of a trace, as --trace writes it.");
    }
  });
  return new Replayer(path, events);
}
