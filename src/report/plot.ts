/** What a line stands for. The page gives each its colour and dash. */
export type LineStyle = "measured" | "second" | "predicted" | "limit";

export interface Line {
  readonly label: string;
  readonly style: LineStyle;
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
