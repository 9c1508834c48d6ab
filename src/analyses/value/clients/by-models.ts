import path from 'node:path';
import { mean, range } from '../../../math/vectors';
import type { ModelFile } from '../../../models/model';
import { CLIENT_DEFAULTS } from '../../../protocol/options/client';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS, type Study } from '../../../protocol/options/options';
import { countOf, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { findClass } from '../../setup/quantity';
import { setUp } from '../../setup/setup';
import { readTarget } from '../../setup/table-features';
import { ownPredictions } from '../own-predictions';
import { joinModels } from './coalitions';
import { valueOneRound } from './one-round';
import { appraisalOf } from './valuing';

/** Values one real round from each client's model. The study's model is the shared one that they started from. */
export async function valueByModels(
  study: Study,
  files: string[],
  loader: Loader,
  job: Job,
): Promise<ValuedClients> {
  const { seed = DEFAULTS.seed } = study.options;
  const players = namesOf(files);
  const table = await loader.table(study.validation ?? study.data, study);
  const sources = { ...study, data: study.validation ?? study.data, background: undefined };
  const first = await loader.setup({ ...sources, model: files[0] });
  const {
    task,
    levels: classes = [],
    name: target,
    values,
  } = readTarget([table], study.target, first.model.task);
  const numbers = range(table.rowCount).filter((row) => !Number.isNaN(values[0][row]));
  const labels = Float64Array.from(numbers, (row) => values[0][row]);
  // A class that no validation row has can still be predicted, and is then wrong.
  const unlabelled =
    task === 'classification' && first.model.outputs.length > classes.length
      ? first.model.outputs.filter((name) => findClass(classes, name) < 0)
      : [];
  const labelled = {
    task,
    classes: [...classes, ...unlabelled],
    target,
    validation: { table, numbers, labels },
  };
  const appraisal = appraisalOf(labelled, files.length, CLIENT_DEFAULTS.modelCoalitions, study.options, job);

  const predictWith = async (model: ModelFile): Promise<Float64Array> =>
    ownPredictions(await setUp({ model, table }, sources), labelled, labelled.validation, job);
  const joining = await joinModels(study, files, predictWith);
  const before =
    joining.before ??
    new Float64Array(labels.length * Math.max(1, labelled.classes.length)).fill(mean(labels));
  const start = study.model === undefined ? 'a blind guess' : path.basename(study.model);
  const round = await valueOneRound({ ...joining, players, labels, before, start }, appraisal, seed, job);
  const lost = table.rowCount - numbers.length;
  return {
    ...round,
    warnings: [
      ...first.warnings,
      ...joining.warnings,
      ...(lost > 0 ? [`Left out: ${countOf(lost, 'row')} of ${table.name} without ${quote(target)}.`] : []),
    ],
    facts: { ...round.facts, Validation: `${countOf(numbers.length, 'row')} of ${table.name}.` },
  };
}

/** Each file's name without its ending, and with as much of its folder as tells it from the others. */
function namesOf(files: string[]): string[] {
  const paths = files.map((file) =>
    path
      .resolve(file)
      .replace(/\.onnx$/i, '')
      .split(path.sep),
  );
  for (let depth = 1; files.length > 1 && paths.some(({ length }) => length >= depth); depth++) {
    const names = paths.map((own) => own.slice(-depth).join('/'));
    if (new Set(names).size === files.length) return names;
  }
  throw new InputError(
    'This needs a model of its own for each of two or more clients. Check --client-models.',
  );
}
