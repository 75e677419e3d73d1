import { AnechoicError } from "../../common/errors.ts";
import { formatMm } from "./units.ts";

export interface ChartPoint {
  readonly offsetM: number;
  readonly leakageNpPerM: number;
}

/** From the centre line, where a slot leaks nothing, up to the peak. Past it, a wider offset leaks less again. */
export function risingBranch(points: readonly ChartPoint[]): ChartPoint[] {
  const branch: ChartPoint[] = [{ offsetM: 0, leakageNpPerM: 0 }];
  for (const point of points.toSorted((a, b) => a.offsetM - b.offsetM)) {
    if (point.offsetM > 0 && point.leakageNpPerM > branch[branch.length - 1].leakageNpPerM) branch.push(point);
  }
  return branch;
}

/** The least offset that leaks this much. */
export function offsetFor(points: readonly ChartPoint[], leakageNpPerM: number): number {
  const branch = risingBranch(points);
  const above = branch.findIndex((point, i) => i > 0 && point.leakageNpPerM >= leakageNpPerM);
  if (above < 0) {
    const peak = branch[branch.length - 1];
    const most = `${peak.leakageNpPerM.toFixed(3)} Np/m, at an offset of ${formatMm(peak.offsetM)}`;
    throw new AnechoicError("out-of-range", `No coupon leaks ${leakageNpPerM} Np/m. The peak is ${most}.`);
  }
  const [a, b] = [branch[above - 1], branch[above]];
  // Near the centre line, leakage grows with the square of the offset.
  if (above === 1) return b.offsetM * Math.sqrt(leakageNpPerM / b.leakageNpPerM);
  return (
    a.offsetM + ((b.offsetM - a.offsetM) * (leakageNpPerM - a.leakageNpPerM)) / (b.leakageNpPerM - a.leakageNpPerM)
  );
}
