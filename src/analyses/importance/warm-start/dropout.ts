import { masked } from '../../../estimators/warm-start/masks';
import { difference, type Score } from '../../../math/metrics';
import { range } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { Measured } from '../../../protocol/results/importance';
import { quote } from '../../../protocol/words';
import { lossOn, readExamples } from '../examples';
import type { Assignment } from '../method';
import { clearlyPositive, estimatesOf, intervalText, metricText, worseningOf } from '../wording';
import { fillerFor } from './trial';

const MODEL_ROWS = 600_000;

/** What the model loses when a feature is masked, with no training at all. */
export async function measureDropout(assignment: Assignment): Promise<Measured> {
  const { study, job } = assignment;
  const { budget = MODEL_ROWS } = study.options;
  const examples = await readExamples(
    { ...assignment, study: { ...study, train: undefined } },
    ({ playerCount }) => Math.max(1000, budget / playerCount),
  );
  const { model, players, rows } = examples;
  if (!model)
    throw new InputError(
      "Dropout masks a model's inputs. Give --model, or choose the method warm-start or retraining.",
    );
  const [all, filler] = [range(rows.count), fillerFor(examples)];
  const full = lossOn(examples, all, await model.ordinary());
  const rises: Score[] = [];
  for (const { slots } of players) {
    rises.push(difference(lossOn(examples, all, await model.altered(masked(rows, slots, filler))), full));
    job.progress(rises.length, players.length);
  }
  const estimates = estimatesOf(rises);
  const [first] = clearlyPositive(estimates);
  return {
    method: 'dropout',
    title: 'Dropout',
    unit: worseningOf(examples),
    ...estimates,
    features: players.map(({ name }) => name),
    beside: [],
    findings: [
      first === undefined
        ? 'The model leans on no feature by more than chance.'
        : `The model leans most on ${quote(players[first].name)}: masking it costs ${intervalText(estimates.values[first], estimates.standardErrors[first])}.`,
    ],
    facts: {
      Method:
        'Each feature is set to its mean or commonest value. Nothing is refitted, so this overstates a feature that others could replace.',
      Model: `${model.name}, with ${metricText(examples, full)} before masking.`,
      Rows: `${examples.origin}.`,
    },
    plots: [],
    warnings: examples.warnings,
    converged: true,
    rowsUsed: rows.count,
    modelRows: model.sent,
  };
}
