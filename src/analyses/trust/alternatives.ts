import { squaredDistances } from '../../estimators/lime/row-distance';
import { agreement, topJaccard } from '../../estimators/ranks/agreement';
import { descending } from '../../protocol/results/ranks';
import { findVariables } from '../../games/samplers/variables';
import { isLimeMethod } from '../../protocol/options/lime';
import { LIME_NAMES } from '../../protocol/results/local-fit';
import type { Method } from '../../protocol/options/options';
import type { RowExplanation } from '../../protocol/results/results';
import type { Comparison, TrustChecks, WidthPoint } from '../../protocol/results/trust';
import { MASKING } from '../explain/lime/settings';
import { FEWEST_REFERENCE_ROWS } from '../explain/lime/lime';
import { domainOf } from '../explain/rules/rules';
import { isOfGame } from './fidelity';
import { halfOf } from './reruns';
import { against, aside, rerun, type Trial, withOptions } from './trial';

const WIDTHS = { masks: [0.25, 0.5, 1, 2, 4], noise: [0.1, 0.25, 0.5, 1, 2] };
const OTHER_METHODS: [Method, string][] = [
  ['auto', 'Shapley'],
  ['banzhaf', 'Banzhaf'],
  ...(['lime', 'glime-binomial', 'glime-gaussian'] as const).map((method): [Method, string] => [
    method,
    LIME_NAMES[method],
  ]),
];

/** The explanation against three halves of the background that differ on purpose. */
export async function acrossReferences(trial: Trial): Promise<Comparison[]> {
  const { question, options } = trial.inquiry;
  // These two cannot make do with a smaller budget.
  const needsBudget = options.method === 'exact' || options.method === 'kernel';
  const { backgroundScores, backgroundPicks, setup } = question;
  const distances = squaredDistances(findVariables(domainOf(question)).flat(), setup.data.rows([trial.row]));
  const orders = {
    'Low predictions': descending(backgroundScores).reverse(),
    'High predictions': descending(backgroundScores),
    'Similar rows': descending(distances).reverse(),
  };
  const comparisons = [];
  for (const [name, order] of Object.entries(orders)) {
    const picks = order
      .slice(0, halfOf(order.length))
      .sort((a, b) => a - b)
      .map((at) => backgroundPicks[at]);
    const other = await against(trial, picks);
    const inquiry = needsBudget ? other : withOptions(other, { budget: aside(trial).options.budget });
    comparisons.push(compare(trial, name, await rerun(trial, inquiry)));
  }
  return comparisons;
}

/** The method itself if it has a width, and otherwise GLIME-Binomial. */
export async function acrossWidths(trial: Trial): Promise<TrustChecks['widths']> {
  const { method: own = 'auto', ridge, surrogateLoss, lassoFeatures } = trial.inquiry.options;
  const hasWidth = isLimeMethod(own) && own !== 'dlime' && own !== 'glime-auto';
  const method = hasWidth ? own : 'glime-binomial';
  const points: WidthPoint[] = [];
  for (const width of MASKING.includes(method) ? WIDTHS.masks : WIDTHS.noise) {
    const options = { method, kernelWidth: width, ...(hasWidth && { ridge, surrogateLoss, lassoFeatures }) };
    const { values, standardErrors, fit } = await rerun(trial, aside(trial, options));
    points.push({ width, values, standardErrors, rSquared: fit!.rSquared, collapsed: fit!.collapsed });
  }
  return { method: LIME_NAMES[method], points };
}

export async function acrossMethods(trial: Trial): Promise<Comparison[]> {
  const { order, options } = trial.inquiry;
  const comparisons = [];
  for (const [method, name] of OTHER_METHODS) {
    if (method === 'glime-gaussian' && trial.inquiry.question.background.count < FEWEST_REFERENCE_ROWS)
      continue;
    // LIME and GLIME-Binomial share a limit only at the same width.
    const isTwin = MASKING.filter((each) => each === method || each === options.method).length === 2;
    const kernelWidth = isTwin ? trial.explanation.fit?.width : undefined;
    if (method !== (options.method ?? 'auto') || order)
      comparisons.push(compare(trial, name, await rerun(trial, aside(trial, { method, kernelWidth }))));
  }
  return comparisons;
}

function compare({ explanation, top }: Trial, name: string, rival: RowExplanation): Comparison {
  const { values, fit } = rival;
  const [own, other] = [explanation, rival].map((each) => Float64Array.from(each.values));
  const { meanAbsoluteError, meanSquaredError } = agreement(own, other);
  const { spearman = null, pearson = null } = agreement(own.map(Math.abs), other.map(Math.abs));
  const hasSameUnits =
    (isOfGame(explanation) && isOfGame(rival)) || fit?.units.join() === explanation.fit?.units.join();
  return {
    name,
    values,
    spearman,
    pearson,
    gap: hasSameUnits ? { meanAbsoluteError, meanSquaredError } : undefined,
    jaccard: topJaccard([own, other], top) ?? null,
    collapsed: fit?.collapsed ?? false,
  };
}
