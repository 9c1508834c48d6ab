import path from 'node:path';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { DEFAULTS, type Study } from '../../../protocol/options/options';
import { RESULT_VERSION } from '../../../protocol/results/results';
import { VALUE_DEFAULTS } from '../../../protocol/options/row-value';
import { describeRemoval } from '../../../protocol/wording/row-values';
import type { Removal, RowValuesResult, StandInFit } from '../../../protocol/results/row-values';
import { countOf, percent, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { updateValues } from '../dynamic/update';
import { describeFit, fitToModel } from '../model-fit';
import { chooseStandIn } from '../stand-in';
import { readValuation, type Valuation } from '../valuation';
import type { Assignment, Valued } from './method';
import { VALUERS } from './methods';
import { removalCurve } from './removal';

/** Below this agreement with the model, the stand-in's values may say little about it. */
const FAIR_AGREEMENT = { classification: 0.8, regression: 0.6 };

/** What each training row is worth to the predictions on the validation rows. */
export async function valueRows(
  study: Study,
  loader: Loader,
  job: Job,
  stateFile?: string,
): Promise<RowValuesResult> {
  const { valueMethod: method = VALUE_DEFAULTS.method, seed = DEFAULTS.seed } = study.options;
  const valuation = await readValuation(study, loader, {}, job);
  await job.checkpoint();
  const refitted = chooseStandIn(valuation, study.options, job);
  // KNN-Shapley has its own learner. Another one can still judge its values, in the removal curve.
  const standIn =
    method === 'knn' ? chooseStandIn(valuation, { ...study.options, learner: 'neighbours' }, job) : refitted;
  const assignment = { method, study, valuation, standIn, job };
  const valued = await updateValues(assignment, VALUERS[method], stateFile);
  const { removal, plot } = await removalCurve({ ...assignment, standIn: refitted }, valued);
  const likeness = await compareWithModel(assignment, loader);

  const { training, validation, target } = valuation;
  const inFile = <Entry>(entries: ArrayLike<Entry>): (Entry | null)[] => {
    const placed = new Array<Entry | null>(training.table.rowCount).fill(null);
    training.numbers.forEach((row, at) => (placed[row] = entries[at]));
    return placed;
  };
  const { title, unit, exact, converged, refits, details } = valued;
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'value rows',
    warnings: [
      ...valuation.warnings,
      ...valued.warnings,
      ...likeness.warnings,
      ...classWarnings(valuation, removal),
    ],
    data: training.table.name,
    validation: validation.table === training.table ? undefined : validation.table.name,
    model: study.model && path.basename(study.model),
    ...{ target, seed, method, learner: standIn.name, fit: likeness.fit },
    ...{ title, unit, exact, converged, refits, details },
    findings: valued.verdicts
      ? [...valued.findings, describeRemoval(removal)]
      : [describeHarm(valued), ...valued.findings, describeRemoval(removal)],
    facts: { ...valued.facts, 'Stand-in': likeness.fact, ...valuation.facts },
    plots: [plot, ...valued.plots],
    removal,
    values: inFile(valued.values),
    standardErrors: inFile(valued.standardErrors),
    verdicts: valued.verdicts && inFile(valued.verdicts),
    samples: valued.samples && inFile(valued.samples),
  };
}

async function compareWithModel(
  { study, valuation, standIn, job }: Assignment,
  loader: Loader,
): Promise<{ fit?: StandInFit; fact: string; warnings: string[] }> {
  const named = `The values are those of ${standIn.title}`;
  if (study.model === undefined)
    return { fact: `${named}. Name a model to see how close that is to it.`, warnings: [] };
  const model = path.basename(study.model);
  const fit = await fitToModel(await loader.setup(study), valuation, standIn, job);
  const fact = standIn.name === 'model' ? `${named}.` : `${named}, because ${model} cannot be refitted.`;
  if (!fit)
    return {
      fact,
      warnings: [
        `${model} does not predict ${quote(valuation.target)}, so the stand-in is not compared with it.`,
      ],
    };
  const isFair = fit.agreement >= FAIR_AGREEMENT[valuation.task];
  return {
    fit,
    fact: `${fact} ${describeFit(fit, valuation, standIn, model)}`,
    warnings: isFair
      ? []
      : [
          `The stand-in is far from ${model}, so rows that hurt one may not hurt the other. Try another learner and method.`,
        ],
  };
}

function describeHarm({ values, standardErrors, exact }: Valued): string {
  const below = values.filter((value) => value < 0).length;
  const all = countOf(values.length, 'row');
  if (below === 0) return `None of the ${all} has a value below zero.`;
  const share = `${below.toLocaleString('en-US')} of ${all} (${percent(below / values.length)}) ${below === 1 ? 'has' : 'have'} a value below zero`;
  if (exact) return `${share}.`;
  const clear = values.filter((value, row) => value + INTERVAL_WIDTH * standardErrors[row] < 0).length;
  return `${share}, ${clear.toLocaleString('en-US')} of them by more than their interval.`;
}

/** A score can gain by dropping a rare class, which is seldom what is wanted. */
function classWarnings({ training: { labels, numbers }, classes }: Valuation, { rows }: Removal): string[] {
  const removed = new Set(rows);
  return classes.flatMap((name, label) => {
    const members = numbers.filter((_, at) => labels[at] === label);
    const share = members.filter((row) => removed.has(row)).length / members.length;
    return share > 0.5
      ? [
          `The cut removes ${percent(share)} of the rows of class ${quote(name)}. Check that this is wanted, or choose the metric auc.`,
        ]
      : [];
  });
}
