import { type Column, findColumn } from '../../data/table';
import { likelihoodRatioTest } from '../../estimators/significance/likelihood-ratio';
import { matchedPermutationTest } from '../../estimators/significance/matched-permutation';
import { mediationSummary } from '../../estimators/significance/mediation';
import type { Outcome } from '../../estimators/significance/outcome';
import { Random } from '../../math/random';
import { noSuchColumn } from '../../models/mapping';
import type { SignificanceResult } from '../../protocol/results/causal';
import { InputError } from '../../protocol/errors';
import { type ExplainResult, RESULT_VERSION } from '../../protocol/results/results';
import { listOf, quote } from '../../protocol/words';
import type { Job } from '../job';
import { readLabels } from '../setup/labels';
import type { Inquiry } from './inquiry';
import { positionsOf } from './views';

/** Tests each feature's attributions against the target, on rows that have been explained. */
export async function testSignificance(
  inquiry: Inquiry,
  { rows, ...explanation }: ExplainResult,
  job: Job,
): Promise<SignificanceResult> {
  const { question, options } = inquiry;
  const outcome = readOutcome(
    inquiry,
    rows.map(({ row }) => row),
  );
  const values = rows.map((row) => row.values);
  const random = new Random(question.seed, 2);
  const warnings = [...explanation.warnings];
  if (outcome.family === 'logistic' && question.scale !== 'logit') {
    warnings.push('The likelihood test expects attributions on the logit scale. Choose that scale for it.');
  }

  const tests = [];
  let rowsUsed = 0;
  for (const [player, feature] of explanation.features.entries()) {
    const ratio = await likelihoodRatioTest(values, outcome, [player], job.checkpoint);
    const matched = await matchedPermutationTest(values, outcome, [player], {
      random,
      checkpoint: job.checkpoint,
    });
    if (!ratio.converged)
      warnings.push(
        'The attributions separate the target perfectly, so the likelihood test is rough. Explain more rows.',
      );
    rowsUsed = ratio.rowsUsed;
    tests.push({
      feature,
      statistic: ratio.statistic,
      likelihoodPValue: ratio.exactPValue ?? ratio.pValue,
      permutationPValue: matched.pValue,
    });
  }
  const wantsMediation = options.cause !== undefined && options.mediator !== undefined;
  if (!wantsMediation && (options.cause ?? options.mediator) !== undefined)
    warnings.push('The mediation plot needs both a cause and a mediator.');
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'significance',
    warnings: [...new Set(warnings)],
    explanation,
    family: outcome.family,
    rowsUsed,
    tests,
    mediation: wantsMediation ? mediate(inquiry, rows) : undefined,
  };
}

/** Fails for a study that could not be tested, so that nobody waits for its explanations first. */
export function readOutcome({ question: { setup, output }, options }: Inquiry, rows: number[]): Outcome {
  const { table } = setup.data;
  const labels = readLabels(setup);
  if (!labels || options.outcome) {
    throw new InputError(
      "The tests compare a model's attributions with the target. Name the column that the model predicts as the target.",
    );
  }
  const pick = ({ values }: Pick<Column, 'values'>): number[] => rows.map((row) => values[row]);
  if (setup.model.task === 'classification') {
    return {
      family: 'logistic',
      labels: pick(labels).map((label) => (Number.isNaN(label) ? NaN : +(label === output))),
    };
  }
  if (options.event === undefined) return { family: 'gaussian', labels: pick(labels) };
  const events = findColumn(table, options.event);
  if (!events) throw new InputError(noSuchColumn(table, options.event));
  return { family: 'cox', labels: pick(labels), events: pick(events) };
}

function mediate(
  { question: { setup }, options }: Inquiry,
  rows: ExplainResult['rows'],
): SignificanceResult['mediation'] {
  const features = setup.players.map(({ name }) => name);
  const [cause, mediator] = (['cause', 'mediator'] as const).map((role) => {
    const name = options[role] ?? '';
    if (features.includes(name)) return features.indexOf(name);

    throw new InputError(`The ${role} ${quote(name)} is no feature. Choose one of ${listOf(features)}.`);
  });
  const { positions, levels: names } = positionsOf(setup, setup.players[mediator], rows);
  const values = rows.map((row) => row.values[cause]);
  const { levels, pValue } = mediationSummary(
    values,
    positions.map((position) => position ?? NaN),
    { categorical: names !== undefined },
  );
  const short = (value: number): number => Number(value.toPrecision(4));
  return {
    cause: features[cause],
    mediator: features[mediator],
    levels: levels.map(({ from, to, rows: members, quartiles }) => ({
      name: names?.[from] ?? (from === to ? `${short(from)}` : `${short(from)} to ${short(to)}`),
      rows: members.length,
      quartiles,
    })),
    pValue,
  };
}
