import { type AnalyzeOptions, analyze } from "../rf/analysis.ts";
import type { Measurement } from "../rf/measurement.ts";
import type { Run } from "../store/run.ts";
import type { Report } from "./html.ts";
import { measurementPlot } from "./plots.ts";
import { analysisFacts, frequencyWords, maskWords, runFacts, verdictWord } from "./words.ts";

export interface Subject {
  readonly name: string;
  readonly measurement: Measurement;
  readonly run?: Run;
  readonly warnings: readonly string[];
}

export function measurementReport({ name, measurement, run, warnings }: Subject, options: AnalyzeOptions): Report {
  const { mask } = options;
  const analysis = analyze(measurement, options);
  const at = `at ${frequencyWords(analysis.frequencyHz)}`;
  const caption = measurement.kind === "pattern" ? `Pattern ${at}` : "S-parameters";
  const plot = { caption, plot: measurementPlot(measurement, analysis.frequencyHz, mask) };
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
