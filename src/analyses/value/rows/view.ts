import { range } from '../../../math/vectors';
import type { Asked } from '../../../protocol/messages/requests';
import type { Histogram, RowValuesView } from '../../../protocol/results/row-values';
import { valuedFiles } from '../../../protocol/study/valued-files';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { copyWarnings } from './cleaned-copy';
import { valueRows } from './value-rows';
import { worstRows } from './worst';

const SHOWN_ROWS = 100;
const BINS = 40;

/** The result with summaries in place of its lists, which grow with the table. */
export async function rowValuesView({ study }: Asked, loader: Loader, job: Job): Promise<RowValuesView> {
  const result = await valueRows(study, loader, job);
  const table = await loader.table(valuedFiles(study).training, study);
  const lists = { values: undefined, standardErrors: undefined, verdicts: undefined, samples: undefined };
  return {
    ...result,
    ...lists,
    warnings: [...result.warnings, ...copyWarnings(table)],
    histogram: histogramOf(result.values.filter((value) => value !== null)),
    worst: worstRows(result, table, SHOWN_ROWS),
  };
}

/** Zero is the edge of a bin, so that none mixes rows that help with rows that hurt. */
function histogramOf(values: number[]): Histogram {
  const least = values.reduce((a, b) => Math.min(a, b), 0);
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  const width = (most - least) / BINS || 1;
  const first = Math.floor(least / width);
  const counts = range(Math.floor(most / width) - first + 1).fill(0);
  for (const value of values) counts[Math.floor(value / width) - first]++;
  return { first, width, counts };
}
