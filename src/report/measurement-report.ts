import { type AnalyzeOptions, analyze } from "../rf/analysis.ts";
import type { Measurement } from "../rf/measurement.ts";
import { cutAt } from "../rf/pattern.ts";
import { formatFrequency } from "../rf/units.ts";
import type { Run } from "../store/run.ts";
import type { Report } from "./html.ts";
import { networkPlot, patternPlot } from "./plots.ts";
import { analysisFacts, maskWords, runFacts, verdictWord } from "./words.ts";

export interface Subject {
  readonly name: string;
  readonly measurement: Measurement;
  readonly run?: Run;
  readonly warnings: readonly string[];
}

export function measurementReport({ name, measurement, run, warnings }: Subject, options: AnalyzeOptions): Report {
  const { mask } = options;
  const analysis = analyze(measurement, options);
  const at = `at ${formatFrequency(analysis.frequencyHz)}`;
  const plot =
    measurement.kind === "pattern"
      ? {
          caption: `Pattern ${at}`,
          plot: patternPlot(cutAt(measurement, analysis.frequencyHz), { mask, label: "Pattern" }),
        }
      : { caption: "S-parameters", plot: networkPlot(measurement) };
  const judged = measurement.kind === "pattern" ? "the pattern alone" : "S11 alone";
  return {
    title: name,
    verdict: analysis.mask && {
      pass: analysis.mask.pass,
      text: `${verdictWord(analysis.mask.pass)} ${at}, on ${judged}.`,
    },
    emulated: measurement.emulated,
    warnings: [...warnings, ...analysis.warnings],
    sections: [
      {
        heading: "Result",
        text: mask && `The mask: ${maskWords(mask)}.`,
        table: [["Figure", "Value"], ...analysisFacts(analysis)],
        plots: [plot],
      },
      ...(run ? [{ heading: "How it was taken", table: [["Item", "Value"], ...runFacts(run)] }] : []),
    ],
  };
}
