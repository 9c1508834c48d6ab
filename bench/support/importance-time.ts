import path from 'node:path';
import { importance } from '../../src/analyses/importance/importance';
import { UNWATCHED } from '../../src/analyses/job';
import { Loader } from '../../src/analyses/setup/loader';
import type { ImportanceMethod } from '../../src/protocol/options/importance';
import type { Figure } from './figure';
import type { Folders } from './peers';

/** From the files to the result, with default settings. */
export async function timeOnAdult({ data, models }: Folders, methods: ImportanceMethod[]): Promise<Figure[]> {
  const sources = {
    model: path.join(models, 'adult-lightgbm', 'model.onnx'),
    data: path.join(data, 'adult.csv'),
    target: 'income',
  };
  const figures: Figure[] = [];
  for (const importanceMethod of methods) {
    const start = process.cpuUsage();
    const { rowsUsed } = await importance(
      { ...sources, options: { importanceMethod } },
      new Loader(),
      UNWATCHED,
    );
    figures.push({
      name: `${importanceMethod} on adult.csv: seconds of processor time`,
      value: process.cpuUsage(start).user / 1e6,
      atMost: 15,
      detail: `${rowsUsed} rows scored`,
    });
  }
  return figures;
}
