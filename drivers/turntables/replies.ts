import type { Link } from "../dialect.ts";

/** The number in a reply that has the whole of `form`: half a reply is often a number too. */
export function numberIn(link: Link, query: string, reply: string, form: RegExp): number {
  const found = form.exec(reply);
  if (!found) throw link.garbled(query, reply);
  return Number(found[1] ?? found[0]);
}

const ETS_FAULTS: readonly [bit: number, problem: string][] = [
  [32, "has hit a limit switch. Check the cable wrap, and make the bench's min and max lie inside the switches."],
  [4, "reports that its motor does not move. Check the cable wrap and the drive."],
  [8, "reports that its motor does not stop. Switch its drive off."],
  [16, "reports that it turns the wrong way. Check its drive and its encoder."],
];

/** The error for an ETS-Lindgren `ERR?` register. */
export function etsFault(link: Link, bits: number): Error {
  if (bits & 2) return link.positionLost("its controller has lost its settings");
  return link.fault(
    ETS_FAULTS.find(([bit]) => bits & bit)?.[1] ?? `reports device fault ${bits}. Check the controller's display.`,
  );
}

const LETTER_FAULTS: Readonly<Record<string, string>> = {
  S: "did not understand it. Check that the bench names the right driver.",
  V: "took it as out of range. Make the bench's min and max fit the limits set in the controller.",
  D: "reports that the table is stuck or absent. Check the cable wrap, the limit switches and the bench's channel.",
};

/** Innco and Maturo controllers can put `E - S` and the like in place of any reply. */
export function unlessLetterFault(link: Link, command: string, reply: string): string {
  const letter = /^E ?- ?([SVDP])$/.exec(reply)?.[1];
  if (letter === "P") throw link.positionLost("its controller has lost power");
  if (letter) throw link.fault(`was sent ${command}, and ${LETTER_FAULTS[letter]}`);
  return reply;
}
