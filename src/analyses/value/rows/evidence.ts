import { knnShapleySums } from '../../../estimators/rows/knn-shapley';
import { pickExamples } from '../../../learn/learners/learner';
import { Random } from '../../../math/random';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS, type Study } from '../../../protocol/options/options';
import { countOf, percent } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { chooseStandIn } from '../stand-in';
import { readValuation } from '../valuation';

/** An audit must stay quick, so its values rest on about this many pairs of rows. */
const MOST_PAIRS = 5e6;
const LEAST_JUDGES = 50;

/** Rows of one of an audit's two tables, whose labels look wrong. */
export interface Suspects {
  file: 'data' | 'train';
  rows: number[];
}

interface Evidence {
  sentence: string;
  values?: (number | null)[];
}

/** A second opinion on suspect labels: their KNN-Shapley values against the other table, or against held-out rows. */
export function valueEvidence(study: Study, suspects: Suspects, loader: Loader, job: Job): Promise<Evidence> {
  return valueSuspects(study, suspects, loader, job).catch((error: unknown) => {
    if (error instanceof InputError) return { sentence: `The rows could not be valued. ${error.message}` };
    throw error;
  });
}

async function valueSuspects(
  study: Study,
  { file, rows }: Suspects,
  loader: Loader,
  job: Job,
): Promise<Evidence> {
  const { seed = DEFAULTS.seed } = study.options;
  const sources =
    file === 'train' ? { validation: study.data } : { train: undefined, validation: study.train };
  const valuation = await readValuation({ ...study, ...sources, test: undefined }, loader, {}, job);
  const { training, wholeValidation } = valuation;
  const { lesson } = chooseStandIn(valuation, { valueMetric: 'squared-error' }, job);
  const judges = new Random(seed).sample(
    wholeValidation.rows.count,
    Math.max(LEAST_JUDGES, Math.ceil(MOST_PAIRS / training.rows.count)),
  );
  const sums = await knnShapleySums(lesson, pickExamples(wholeValidation, judges));
  const byRow = new Map(training.numbers.map((row, at) => [row, sums[at] / judges.length]));
  const values = rows.map((row) => byRow.get(row) ?? null);
  const own = values.filter((value) => value !== null);
  if (own.length === 0) return { sentence: '', values };
  const below = own.filter((value) => value < 0).length;
  const usual = sums.filter((sum) => sum < 0).length / sums.length;
  const against = `${countOf(judges.length, 'row')} of ${wholeValidation.table.name}`;
  return {
    values,
    sentence: `Valued against ${against}, ${below} of ${own.length} such rows do harm (KNN-Shapley below zero), and ${percent(usual)} of all rows.`,
  };
}
