/** One command of a message, with its header made absolute. */
export interface ScpiCommand {
  readonly header: string;
  readonly args: string[];
}

/**
 * Matches the headers that a manual's pattern allows, such as `[SOURce]:FREQuency[:CW]` or `SENSe#:SWEep:MODE?`:
 * each keyword in its short or long form, in any case; bracketed ones left out; `#` for a suffix that defaults to 1.
 * The matcher gives the suffixes, or undefined.
 */
export function headerMatcher(pattern: string): (header: string) => number[] | undefined {
  const keywords = [...pattern.matchAll(/(\[?):?([*\w|]+)(#?)\]?/g)].map(([, optional, names, suffix]) => {
    const forms = names.split("|").flatMap((name) => [name, name.replace(/[a-z]+/, "")]);
    const keyword = `:(?:${forms.join("|").replaceAll("*", "\\*")})${suffix ? "(\\d*)" : ""}`;
    return optional ? `(?:${keyword})?` : keyword;
  });
  const form = new RegExp(`^${keywords.join("")}${pattern.endsWith("?") ? "\\?" : ""}$`, "i");
  return (header) =>
    form
      .exec(header.startsWith(":") ? header : `:${header}`)
      ?.slice(1)
      .map((suffix) => Number(suffix || 1));
}

/** Splits a message at `;`. A header that does not start with `:` or `*` continues the path of the one before. */
export function parseMessage(message: string): ScpiCommand[] {
  let path = "";
  return splitOutsideQuotes(message, ";")
    .filter((part) => part !== "")
    .map((part) => {
      const typed = part.split(/\s/, 1)[0];
      const rest = part.slice(typed.length).trim();
      const header = /^[:*]/.test(typed) ? typed : path + typed;
      if (!typed.startsWith("*")) path = header.slice(0, header.lastIndexOf(":") + 1);
      return { header, args: rest === "" ? [] : splitOutsideQuotes(rest, ",") };
    });
}

function splitOutsideQuotes(text: string, separator: string): string[] {
  const parts = [""];
  let openQuote = "";
  for (const char of text) {
    if (char === openQuote) openQuote = "";
    else if (openQuote === "" && (char === '"' || char === "'")) openQuote = char;
    if (char === separator && openQuote === "") parts.push("");
    else parts[parts.length - 1] += char;
  }
  return parts.map((part) => part.trim());
}
