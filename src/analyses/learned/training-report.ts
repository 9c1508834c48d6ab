import type { SurrogateResult } from '../../protocol/results/fastshap';
import type { Plot } from '../../protocol/results/plot';
import { describeTraining, trainingPlot } from '../../protocol/results/training';
import { plainLines, plotLines, type Report, standInLines } from '../output/report';

/** A curve over rows says little as a list, so the terminal gets only its finding. */
const MOST_LINES = 15;

export function trainingReport(
  result: Pick<SurrogateResult, 'warnings' | 'standIns' | 'training'>,
  file: Uint8Array,
  plots: Plot[],
  closing: string[] = [],
): Report {
  const { training } = result;
  const linesOf = (plot: Plot): string[] =>
    typeof plot.entries[0] === 'number' && plot.entries.length > MOST_LINES
      ? ['', plot.title, plot.finding]
      : plotLines(plot);
  return {
    result,
    onnx: () => file,
    table: () => ({
      header: ['check', 'entry', 'series', 'value', '95% reach'],
      rows: [...plots, trainingPlot(training)].flatMap(({ name: check, entries, series }) =>
        series.flatMap(({ name, values, reaches }) =>
          entries.map((entry, at) => [check, entry, name, values[at] ?? '', reaches?.[at] ?? '']),
        ),
      ),
    }),
    text: () =>
      plainLines([
        ...standInLines(result.standIns),
        describeTraining(training),
        ...plots.flatMap(linesOf),
        ...closing,
      ]),
  };
}
