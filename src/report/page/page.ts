import uPlot from "uplot";
import { ANGLE_STEPS, LINE_STYLES, type Plot } from "../plot.ts";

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
          incrs: plot.angular ? ANGLE_STEPS : undefined,
        },
        { ...axis, label: plot.yLabel, size: 44 },
      ],
      series: [
        { label: plot.xLabel, value: shown },
        ...plot.lines.map(({ label, style, x }) => ({
          stroke: LINE_STYLES[style].colour,
          width: LINE_STYLES[style].width,
          dash: LINE_STYLES[style].dash,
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
