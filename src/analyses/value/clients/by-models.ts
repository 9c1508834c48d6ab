import path from 'node:path';
import { aggregationShares, valueRound } from '../../../estimators/federated/round';
import { type Score, standardErrorOf } from '../../../math/metrics';
import { mean, range } from '../../../math/vectors';
import type { ModelFile } from '../../../models/model';
import { CLIENT_DEFAULTS } from '../../../protocol/client-options';
import type { ValuedClients } from '../../../protocol/client-values';
import { INTERVAL_WIDTH } from '../../../protocol/describe';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS, type Study } from '../../../protocol/options';
import type { Plot } from '../../../protocol/plot';
import { RESULT_VERSION } from '../../../protocol/results';
import { countOf, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../loader';
import { findClass } from '../../quantity';
import { setUp } from '../../setup';
import { readTarget } from '../../table-features';
import { ownPredictions } from '../own-predictions';
import { joinModels } from './coalitions';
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
  const table = await loader.table(study.validation ?? study.data);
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
  const total = appraisal.method === 'exact' ? 2 ** files.length : appraisal.budget;
  let done = 0;
  const score = async (shares: Uint8Array | Float64Array): Promise<Score> => {
    job.progress(Math.min(++done, total), total);
    return appraisal.score(labels, shares.some(Boolean) ? await joining.predict(shares) : before);
  };
  const round = await valueRound(files.length, score, appraisal, [seed]);
  const { rowErrors, byClass } = appraisal.readSlices(round.bySlice);
  const shares = aggregationShares(round);
  const outcomes = [await score(shares.map(() => 0)), await score(shares.map(() => 1)), await score(shares)];
  const start = study.model === undefined ? 'a blind guess' : path.basename(study.model);
  const lost = table.rowCount - numbers.length;
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'value clients',
    warnings: [
      ...first.warnings,
      ...joining.warnings,
      ...(lost > 0 ? [`Left out: ${countOf(lost, 'row')} of ${table.name} without ${quote(target)}.`] : []),
    ],
    players,
    values: [...round.values],
    standardErrors: [...round.standardErrors.map((error, client) => Math.hypot(error, rowErrors[client]))],
    unit: `${appraisal.metric} added`,
    method: appraisal.method,
    averaging: joining.averaging,
    shares: [...shares],
    byClass,
    plots: [outcomePlot(outcomes, start, appraisal.metric)],
    facts: {
      Method: `${appraisal.description} A coalition is worth the validation ${appraisal.metric} of its clients' averaged ${joining.averaging}, less that of ${start}. ± is a 95% interval over validation rows${round.exact ? '' : ' and sampling'}, with seed ${seed}.`,
      Validation: `${countOf(numbers.length, 'row')} of ${table.name}.`,
    },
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

function outcomePlot(scores: Score[], start: string, metric: string): Plot {
  const [before, plain, weighted] = scores.map(({ value }) => value.toFixed(3));
  return {
    name: 'round',
    title: 'This round',
    finding: `From ${before} for ${start}, plain averaging reaches ${plain}, and weighting by value ${weighted}. The weights were chosen on these same rows, which flatters them.`,
    axes: ['Model', `validation ${metric}`],
    entries: ['Before', 'Plain averaging', 'Weighted by value'],
    series: [
      {
        name: 'Shared model',
        values: scores.map(({ value }) => value),
        reaches: scores.map((score) => INTERVAL_WIDTH * standardErrorOf(score)),
      },
    ],
  };
}
