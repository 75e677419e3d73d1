import uPlot from "uplot";
import type { LineStyle, Plot } from "../plot.ts";

/** Okabe and Ito's colours, and a dash apiece, so that lines differ for every reader and on paper. */
const STYLES: Record<LineStyle, uPlot.Series> = {
  measured: { stroke: "#0072b2", width: 2 },
  second: { stroke: "#009e73", width: 2, dash: [8, 3] },
  predicted: { stroke: "#777777", width: 1.25, dash: [4, 4] },
  limit: { stroke: "#d55e00", width: 1.5 },
};
const HEIGHT_PX = 320;
/** uPlot's mode in which a null breaks its line up to the line's next point, whatever points other lines have between. */
const WIDEN_GAPS = 2;

function draw(holder: HTMLElement, plot: Plot): void {
  const axis = {
    font: "12px system-ui, sans-serif",
    labelFont: "13px system-ui, sans-serif",
    labelSize: 22,
    grid: { width: 1 },
  };
  const shown = (_: uPlot, value: number | null): string => (value === null ? "–" : String(Number(value.toFixed(3))));
  const chart = new uPlot(
    {
      width: holder.clientWidth,
      height: HEIGHT_PX,
      scales: { x: { time: false }, y: { range: [...plot.yRange] } },
      axes: [
        {
          ...axis,
          label: plot.xLabel,
          size: 32,
          incrs: plot.angular ? [0.1, 0.5, 1, 2, 5, 10, 15, 30, 45, 90, 180] : undefined,
        },
        { ...axis, label: plot.yLabel, size: 44 },
      ],
      series: [
        { label: plot.xLabel, value: shown },
        ...plot.lines.map(({ label, style, x }) => ({
          ...STYLES[style],
          label,
          value: shown,
          points: { show: x.length === 1 },
        })),
      ],
    },
    uPlot.join(
      plot.lines.map(({ x, y }) => [[...x], [...y]]),
      plot.lines.map(() => [WIDEN_GAPS, WIDEN_GAPS]),
    ),
    holder,
  );
  new ResizeObserver(() => chart.setSize({ width: holder.clientWidth, height: HEIGHT_PX })).observe(holder);
}

for (const holder of document.querySelectorAll<HTMLElement>("[data-plot]"))
  draw(holder, JSON.parse(holder.dataset.plot ?? ""));
