import type { Study } from '../../protocol/options/options';
import { valuedFiles } from '../../protocol/study/valued-files';
import type { Loader } from '../setup/loader';

/**
 * The study with some columns of the training table, such as votes, kept from its model. The model is set up on the
 * validation table, since the training table may lack labels.
 */
export async function withColumnsApart(study: Study, loader: Loader, apart: string[]): Promise<Study> {
  if (study.model === undefined) return study;
  const { training, validation } = valuedFiles(study);
  const { columns, indexColumns } = await loader.table(training, study);
  const others = [...apart, ...indexColumns, study.target];
  const { inputs } = await loader.model(study);
  const features = columns.map(({ name }) => name).filter((name) => !others.includes(name));
  return {
    ...study,
    ...(validation && { train: training, data: validation }),
    features: study.features ?? (inputs.some(({ width }) => width !== 1) ? features : undefined),
  };
}
