import { readFileSync } from "node:fs";
import { packagedPath } from "../formats/files.ts";
import type { Plot } from "./plot.ts";

export interface Section {
  readonly heading: string;
  readonly text?: string;
  /** The first row is the header. */
  readonly table?: readonly (readonly string[])[];
  readonly plots?: readonly { readonly caption: string; readonly plot: Plot }[];
}

export interface Report {
  readonly title: string;
  readonly verdict?: { readonly pass: boolean | null; readonly text: string };
  readonly emulated: boolean;
  readonly warnings: readonly string[];
  readonly sections: readonly Section[];
}

/** Every text passes through here on its way into the page. */
export function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

const element = (tag: string, text: string, attributes = ""): string =>
  `<${tag}${attributes}>${escaped(text)}</${tag}>`;
const banner = (kind: string, text: string): string => element("p", text, ` class="banner ${kind}"`);

function sectionHtml({ heading, text, table, plots }: Section): string {
  const rows = table?.map(
    (cells, i) => `<tr>${cells.map((cell) => element(i === 0 ? "th" : "td", cell)).join("")}</tr>`,
  );
  const figures = plots?.map(
    ({ caption, plot }) =>
      `<figure>${element("figcaption", caption)}<div data-plot="${escaped(JSON.stringify(plot))}"></div></figure>`,
  );
  return [
    "<section>",
    element("h2", heading),
    text && element("p", text),
    rows && `<div class="table"><table>\n${rows.join("\n")}\n</table></div>`,
    figures && `<div class="plots">\n${figures.join("\n")}\n</div>`,
    "</section>",
  ]
    .filter(Boolean)
    .join("\n");
}

/** One file that needs no network. */
export function reportHtml({ title, verdict, emulated, warnings, sections }: Report): string {
  const [script, style] = ["js", "css"].map((kind) => readFileSync(packagedPath(`dist/report/page.${kind}`), "utf8"));
  return `${[
    "<!doctype html>",
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    element("title", title),
    `<style>${style}</style>`,
    element("h1", title),
    verdict && banner(verdict.pass === null ? "" : verdict.pass ? "pass" : "fail", verdict.text),
    emulated && banner("caution", "Emulated data: these readings come from an emulated chamber, not from hardware."),
    ...warnings.map((warning) => banner("caution", warning)),
    ...sections.map(sectionHtml),
    `<script>${script}</script>`,
    "</html>",
  ]
    .filter(Boolean)
    .join("\n")}\n`;
}
