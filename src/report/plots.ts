import { largest, linspace, roundTo, wrapDeg } from "../../common/numbers.ts";
import { abs } from "../rf/complex.ts";
import { type Mask, shapeDb, shapeErrorsDb } from "../rf/mask.ts";
import type { Network } from "../rf/network.ts";
import { type Cut, frontSamples, wrappedSamples } from "../rf/pattern.ts";
import { fieldToDb } from "../rf/units.ts";
import type { Line, LineStyle, Plot } from "./plot.ts";

const SHOWN_DB = 40;
const shown = (levelDb: number): number => roundTo(levelDb, 0.001);

/** The level that the mask's sidelobe limit refers to. */
function peakDb(cut: Cut, mask?: Mask): number {
  const front = mask ? frontSamples(cut) : [];
  return largest(front.length > 0 ? front.map(({ levelDb }) => levelDb) : cut.levelsDb);
}

function cutLine(label: string, style: LineStyle, cut: Cut, mask?: Mask): Line {
  const topDb = peakDb(cut, mask);
  // A cut that crosses ±180° is drawn as it was taken, unless a mask must lie on it.
  const wrap = mask && cut.anglesDeg.some((angleDeg) => wrapDeg(angleDeg) !== angleDeg && angleDeg !== -180);
  const samples = wrap
    ? wrappedSamples(cut)
    : cut.anglesDeg.map((angleDeg, i) => ({ angleDeg, levelDb: cut.levelsDb[i] }));
  return {
    label,
    style,
    x: samples.map(({ angleDeg }) => angleDeg),
    y: samples.map(({ levelDb }) => shown(levelDb - topDb)),
  };
}

/** The ripple limit holds about the shape at any level, so its band is centred on the cut. */
function maskLines(cut: Cut, mask: Mask): Line[] {
  const errorsDb = shapeErrorsDb(cut, mask);
  const middleDb =
    errorsDb.length > 0 ? (largest(errorsDb) - largest(errorsDb.map((each) => -each))) / 2 - peakDb(cut, mask) : 0;
  const shapedDeg = linspace(mask.fromDeg, mask.toDeg, 41);
  const band = (sign: number): number[] =>
    shapedDeg.map((angleDeg) => shown(shapeDb(mask, angleDeg) + middleDb + (sign * mask.rippleDb) / 2));
  const { sidelobesBelowDeg: belowDeg, sidelobesAboveDeg: aboveDeg, sidelobeDb } = mask;
  return [
    {
      label: "Max",
      style: "limit",
      x: [-90, belowDeg, (belowDeg + mask.fromDeg) / 2, ...shapedDeg, (mask.toDeg + aboveDeg) / 2, aboveDeg, 90],
      y: [sidelobeDb, sidelobeDb, null, ...band(1), null, sidelobeDb, sidelobeDb],
    },
    { label: "Min", style: "limit", x: shapedDeg, y: band(-1) },
  ];
}

interface PatternPlotOptions {
  readonly mask?: Mask;
  /** Drawn behind the cut. */
  readonly predicted?: Cut;
  readonly label?: string;
  readonly style?: LineStyle;
}

export function patternPlot(
  cut: Cut,
  { mask, predicted, label = "Measured", style = "measured" }: PatternPlotOptions,
): Plot {
  return {
    xLabel: "Angle (°)",
    yLabel: "Relative level (dB)",
    yRange: [-SHOWN_DB, 3],
    angular: true,
    lines: [
      ...(predicted ? [cutLine("Predicted", "predicted", predicted, mask)] : []),
      ...(mask ? maskLines(cut, mask) : []),
      cutLine(label, style, cut, mask),
    ],
  };
}

/** S11 and, where there is one, S21. */
export function networkPlot({ frequenciesHz, s }: Network): Plot {
  const x = frequenciesHz.map((frequencyHz) => frequencyHz / 1e9);
  const traces = s.slice(0, 2).map((row) => row[0].map((value) => shown(fieldToDb(abs(value)))));
  const topDb = 10 * Math.ceil(largest(traces.flat()) / 10);
  const bottomDb = Math.min(topDb - SHOWN_DB, ...traces.map((trace) => 10 * Math.floor(largest(trace) / 10) - 10));
  return {
    xLabel: "Frequency (GHz)",
    yLabel: "Magnitude (dB)",
    yRange: [bottomDb, Math.max(0, topDb)],
    angular: false,
    lines: traces.map((y, row) => ({ label: `S${row + 1}1`, style: row === 0 ? "measured" : "second", x, y })),
  };
}
