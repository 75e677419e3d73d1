import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { largest, linspace, tidy } from "../../common/numbers.ts";
import { writeWhole } from "../formats/files.ts";
import { escaped } from "./html.ts";
import { ANGLE_STEPS, LINE_STYLES, type Line, type Plot } from "./plot.ts";

const [WIDTH, HEIGHT] = [800, 500];
const FRAME = { left: 70, right: WIDTH - 25, top: 50, bottom: HEIGHT - 85 };
const DECIMAL_STEPS = Array.from({ length: 24 }, (_, i) => [1, 2, 5].map((digit) => digit * 10 ** (i - 12))).flat();
const LONGEST_TITLE = 80;

export const isPicture = (path: string): boolean => [".svg", ".png"].includes(extname(path).toLowerCase());

/** Writes a plot as SVG, or as PNG at twice the size. */
export async function writePicture(path: string, plot: Plot, title: string, emulated: boolean): Promise<void> {
  const shown = title.length > LONGEST_TITLE ? `…${title.slice(-LONGEST_TITLE)}` : title;
  const svg = plotSvg(plot, `${shown.replace(/\p{Cc}/gu, " ")}${emulated ? " (emulated)" : ""}`);
  writeWhole(path, extname(path).toLowerCase() === ".png" ? await toPng(svg) : svg);
}

function ticks([min, max]: readonly number[], steps: readonly number[]): number[] {
  const step = steps.find((each) => (max - min) / each <= 10) ?? max - min;
  const [first, last] = [Math.ceil(min / step - 1e-9), Math.floor(max / step + 1e-9)];
  return linspace(tidy(first * step), last * step, last - first + 1);
}

function plotSvg({ xLabel, yLabel, yRange, angular, lines }: Plot, title: string): string {
  const { left, right, top, bottom } = FRAME;
  const xs = lines.flatMap(({ x }) => x);
  const [least, most] = [-largest(xs.map((x) => -x)), largest(xs)];
  const xRange = least < most ? [least, most] : [least - 1, most + 1];
  const toX = (x: number): string => (left + ((right - left) * (x - xRange[0])) / (xRange[1] - xRange[0])).toFixed(1);
  const toY = (y: number): string => (bottom - ((bottom - top) * (y - yRange[0])) / (yRange[1] - yRange[0])).toFixed(1);
  const text = (
    x: number | string,
    y: number | string,
    words: string | number,
    more = 'text-anchor="middle"',
  ): string => `<text x="${x}" y="${y}" ${more}>${escaped(String(words))}</text>`;
  const stroke = ({ style }: Line): string => {
    const { colour, width, dash } = LINE_STYLES[style];
    return `fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round" stroke-dasharray="${dash?.join(" ") ?? "none"}"`;
  };
  const trace = (line: Line): string => {
    const points = line.y.flatMap((y, i) =>
      y === null ? [] : [{ x: toX(line.x[i]), y: toY(y), starts: (line.y[i - 1] ?? null) === null }],
    );
    const dots =
      line.dotted || points.length === 1
        ? points.map(({ x, y }) => `<circle cx="${x}" cy="${y}" r="3.5" fill="${LINE_STYLES[line.style].colour}"/>`)
        : [];
    return `<path d="${points.map(({ x, y, starts }) => `${starts ? "M" : "L"}${x} ${y}`).join("")}" ${stroke(line)}/>${dots.join("")}`;
  };
  const keyWidth = (right - left) / Math.max(2, lines.length);
  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="DejaVu Sans, sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(left, 30, title, 'font-size="15"'),
    ...ticks(xRange, angular ? ANGLE_STEPS : DECIMAL_STEPS).map(
      (x) => `<path d="M${toX(x)} ${top}V${bottom}" stroke="#e4e4e4"/>${text(toX(x), bottom + 18, x)}`,
    ),
    ...ticks(yRange, DECIMAL_STEPS).map(
      (y) =>
        `<path d="M${left} ${toY(y)}H${right}" stroke="#e4e4e4"/>${text(left - 8, Number(toY(y)) + 4, y, 'text-anchor="end"')}`,
    ),
    text((left + right) / 2, bottom + 42, xLabel),
    text(-(top + bottom) / 2, 22, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    `<clipPath id="frame"><rect x="${left - 4}" y="${top}" width="${right - left + 8}" height="${bottom - top}"/></clipPath>`,
    `<g clip-path="url(#frame)">${lines.map(trace).join("\n")}</g>`,
    `<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" fill="none" stroke="#999"/>`,
    ...lines.map(
      (line, i) =>
        `<path d="M${left + i * keyWidth} ${HEIGHT - 20}h28" ${stroke(line)}/>${text(left + i * keyWidth + 34, HEIGHT - 16, line.label.replace(/\p{Cc}/gu, " ").slice(-40), "")}`,
    ),
    "</svg>",
  ].join("\n")}\n`;
}

let renderer: Promise<typeof import("@resvg/resvg-wasm")> | undefined;

/** The renderer and its font ship in packages, so a picture looks the same on a PC that has no fonts. */
async function toPng(svg: string): Promise<Uint8Array> {
  const packaged = (path: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(path));
  renderer ??= import("@resvg/resvg-wasm").then(async (resvg) => {
    await resvg.initWasm(packaged("@resvg/resvg-wasm/index_bg.wasm"));
    return resvg;
  });
  const { Resvg } = await renderer;
  const font = { fontBuffers: [packaged("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")] };
  return new Resvg(svg, { font, fitTo: { mode: "zoom", value: 2 } }).render().asPng();
}
