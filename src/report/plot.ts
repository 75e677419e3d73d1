/** What a line stands for. */
export type LineStyle = "measured" | "second" | "predicted" | "limit";

/** Okabe and Ito's colours, and a dash apiece, so that lines differ for every reader and on paper. */
export const LINE_STYLES: Readonly<Record<LineStyle, { colour: string; width: number; dash?: number[] }>> = {
  measured: { colour: "#0072b2", width: 2 },
  second: { colour: "#009e73", width: 2, dash: [8, 3] },
  predicted: { colour: "#777777", width: 1.25, dash: [4, 4] },
  limit: { colour: "#d55e00", width: 1.5 },
};

export const ANGLE_STEPS = [0.1, 0.5, 1, 2, 5, 10, 15, 30, 45, 90, 180];

export interface Line {
  readonly label: string;
  readonly style: LineStyle;
  /** Each point is marked. */
  readonly dotted?: boolean;
  /** Rising. */
  readonly x: readonly number[];
  /** Null breaks the line. */
  readonly y: readonly (number | null)[];
}

/** One plot, as it is handed to the page's script. */
export interface Plot {
  readonly xLabel: string;
  readonly yLabel: string;
  readonly yRange: readonly [number, number];
  /** Ticks fall on steps that suit degrees. */
  readonly angular: boolean;
  readonly lines: readonly Line[];
}
