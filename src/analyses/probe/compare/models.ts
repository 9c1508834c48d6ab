import path from 'node:path';
import { meanMeasure } from '../../../math/metrics';
import { deviationOf, range, sum } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { Measure } from '../../../protocol/results/measure';
import type { Study } from '../../../protocol/options/options';
import type { ComparisonResult, Disagreement } from '../../../protocol/results/probe';
import type { ExplainResult } from '../../../protocol/results/results';
import { summariseInquiry } from '../../explain/result';
import { shortCell } from '../../setup/feature-values';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { selectRows } from '../../setup/selection';
import { describeFlagged } from './disagreement-rule';
import { labelsOf, openModels } from './other-model';
import { atMost, describeSide, explainSides, type Limits, metricOf, predictSide, type Side } from './sides';

const WORST_ROWS = 8;
/** Two regressions disagree where they are further apart than this many standard deviations of the predictions. */
const MARGIN = 0.5;

export async function compareModels(
  study: Study,
  loader: Loader,
  job: Job,
  limits?: Limits,
): Promise<ComparisonResult> {
  const pair = await openModels(study, loader, job);
  const { inquiries, counterparts, warnings } = pair;
  const labels = labelsOf(pair);
  const { table } = inquiries[0].question.setup.data;
  const selected = selectRows(study.options.rows, table);
  const rows = limits ? atMost(selected, inquiries[0], limits.predicted) : selected;
  if (rows.length < 2)
    throw new InputError(`A comparison needs two or more rows of ${table.name}. Choose more.`);
  const sides = [];
  for (const [at, inquiry] of inquiries.entries())
    sides.push(await predictSide(inquiry, rows, labels[at], job));
  const disagreement = await findDisagreement(sides, counterparts, job);
  const explained = await explainSides(sides, study.options.rows !== undefined, job, limits);

  const names = namesOf(study.model!, study.otherModel!);
  const [first, second] = sides.map((side, at) => describeSide(names[at], side, explained[at]));
  const [losses, otherLosses] = sides.map((side) => side.losses);
  const summaries = inquiries.map(summariseInquiry);
  return {
    analysis: 'compare',
    ...summaries[0],
    warnings: [...new Set([...summaries, ...sides].flatMap((each) => each.warnings).concat(warnings))],
    between: 'models',
    sides: [first, second],
    metric: metricOf(sides),
    lossGap:
      losses && losses.length === otherLosses?.length
        ? meanMeasure(losses.map((loss, at) => loss - otherLosses[at]))
        : undefined,
    disagreement,
    ...shareOutGap(explained),
    modelRows: explained[0].modelRows + explained[1].modelRows,
  };
}

/** Exports often have the same name, in different folders. */
function namesOf(...files: string[]): string[] {
  const endings = (parts: number): string[] =>
    files.map((file) => path.resolve(file).split(path.sep).slice(-parts).join('/'));
  return [endings(1), endings(2)].find(([one, other]) => one !== other) ?? ['the model', 'the other model'];
}

/**
 * Signed gaps cancel over the rows, however much two models disagree. Each row's differences of attributions are
 * therefore turned the way of its own gap, and their means add up to the mean absolute gap.
 */
function shareOutGap([first, second]: ExplainResult[]): Pick<
  ComparisonResult,
  'features' | 'values' | 'standardErrors' | 'baselineGap' | 'total'
> {
  const gaps = first.rows.map(({ prediction }, at) => prediction - second.rows[at].prediction);
  const turned = (differenceAt: (at: number) => number): Measure =>
    meanMeasure(gaps.map((gap, at) => Math.sign(gap) * differenceAt(at)));
  const features = [...new Set([...first.features, ...second.features])];
  const shares = features.map((name) => {
    const [one, other] = [first.features.indexOf(name), second.features.indexOf(name)];
    return turned((at) => (first.rows[at].values[one] ?? 0) - (second.rows[at].values[other] ?? 0));
  });
  return {
    features,
    values: shares.map(({ value }) => value),
    standardErrors: shares.map(({ standardError }) => standardError),
    baselineGap: turned((at) => first.rows[at].baseline - second.rows[at].baseline),
    total: turned((at) => gaps[at]),
  };
}

async function findDisagreement(sides: Side[], counterparts: number[], job: Job): Promise<Disagreement> {
  const [first, second] = sides;
  const { rows, predictions } = first;
  const { setup, seed } = first.inquiry.question;
  const gaps = predictions.map((prediction, at) => Math.abs(prediction - second.predictions[at]));
  const margin = first.decisions ? undefined : Number((MARGIN * deviationOf(predictions)).toPrecision(2));
  const decisionsAt = (at: number): number[] => [
    first.decisions![at],
    counterparts.indexOf(second.decisions![at]),
  ];
  const flags = gaps.map((gap, at) =>
    Number(margin === undefined ? new Set(decisionsAt(at)).size > 1 : gap > margin),
  );

  const worst = range(rows.length)
    .filter((at) => gaps[at] > 0)
    .sort((a, b) => flags[b] - flags[a] || gaps[b] - gaps[a])
    .slice(0, WORST_ROWS)
    .map((at) => ({
      row: rows[at],
      predictions: [predictions[at], second.predictions[at]] as [number, number],
      decisions:
        first.decisions && (decisionsAt(at).map((index) => setup.model.outputs[index]) as [string, string]),
      label: setup.target && shortCell(setup.target, rows[at]),
    }));
  const columns = [...new Set(sides.flatMap(({ inquiry }) => inquiry.question.setup.data.columns))];
  const rule = await describeFlagged(setup.data.table, columns, rows, flags, seed, job);
  return { rate: meanMeasure(flags), count: sum(flags), margin, worst, rule };
}
