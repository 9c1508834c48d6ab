import { ABSTAINS, majorityLabels, voteShares, type Votes } from '../../../estimators/rules/votes';
import { proxyChances, voteScores, weShap } from '../../../estimators/rules/weshap';
import { accuracy, measureOf, type Score } from '../../../math/metrics';
import { sum } from '../../../math/vectors';
import { DEFAULTS, type Study } from '../../../protocol/options/options';
import { RESULT_VERSION } from '../../../protocol/results/results';
import type { RepairName, RuleValuesResult } from '../../../protocol/results/rule-values';
import { describeNearness } from '../../../protocol/wording/rule-values';
import { countOf, listOf, percent } from '../../../protocol/words';
import type { Job, Offer } from '../../job';
import type { Loader } from '../../setup/loader';
import { agreementOf, describeAgreement, ownPredictions } from '../own-predictions';
import { type Labelling, readLabelling } from './labelling';
import { pipelineOf } from './pipeline';
import { findProxy, type Proxy, SILHOUETTE_ROWS, silhouetteOf, sizePlots } from './proxy';
import { repair } from './repairs';
import { scoredRows, traceMistakes } from './traces';

const WORST_ROWS = 50;
/** Below this, the classes are so mixed that neighbours say little about a label. */
const LOW_SILHOUETTE = 0.02;

/** Values labelling rules, traces wrong predictions to them, and tries the repairs. */
export async function valueRules(
  study: Study,
  loader: Loader,
  job: Job,
  offer?: Offer<RuleValuesResult>,
): Promise<RuleValuesResult> {
  const { seed = DEFAULTS.seed, perRow } = study.options;
  const labelling = await readLabelling(study, loader, job);
  const { votes, wholeValidation } = labelling;
  const pipeline = pipelineOf(labelling, job);
  const proxy = await findProxy(labelling, job);
  const estimate = (await weShap(votes, proxy.neighbourhoods, job.checkpoint)).estimate();
  const scores = await voteScores(votes, proxy.neighbourhoods, job.checkpoint);
  const silhouette = await silhouetteOf(labelling, proxy, seed, job);
  const unchanged = await pipeline.fit(votes);

  const setup = study.model === undefined ? undefined : await loader.setup(labelling.study);
  const model = setup && {
    name: setup.model.name,
    chances: await ownPredictions(setup, labelling, wholeValidation, job),
  };
  const judge = (chances: Float64Array): string =>
    [
      `It gets ${percent(accuracy(wholeValidation.labels, chances).value)} of the validation rows right.`,
      ...(model
        ? [
            describeAgreement(
              model.name,
              agreementOf(model.chances, chances, wholeValidation.rows.count),
              labelling.task,
            ),
          ]
        : []),
    ].join(' ');

  const values = [...estimate.values];
  const shares = voteShares(votes);
  const earned = sum(values.map((value) => Math.max(0, value)));
  const valued: RuleValuesResult = {
    schemaVersion: RESULT_VERSION,
    analysis: 'value rules',
    warnings: [...labelling.warnings, ...warningsOf(labelling, shares.coverage, silhouette)],
    players: labelling.rules,
    values,
    standardErrors: [...estimate.standardErrors],
    credit: values.map((value) => (value > 0 ? value / earned : 0)),
    statistics: { accuracy: labelling.accuracies, ...shares },
    nearness: proxy.nearness,
    silhouette: silhouette ? measureOf(silhouette) : null,
    noEvidence: shareWithoutEvidence(votes, scores),
    worstRows: scoredRows(labelling, [...scores], WORST_ROWS).filter(({ total }) => total < -1e-12),
    mistakes: traceMistakes(
      labelling,
      proxy,
      model?.name ?? `the stand-in (${pipeline.title})`,
      model?.chances ?? unchanged.chances,
    ),
    settings: proxy.settings,
    plots: await sizePlots(labelling, proxy, seed, job),
    facts: {
      Method: `WeShap. A value is a rule's share of the proxy's mean chance of the true label, above 1 in ${votes.classCount}. It is exact for the proxy; ± is a 95% interval over validation rows.`,
      Proxy: `${describeProxy(proxy)} ${judge(proxyChances(votes, proxy.neighbourhoods))}`,
      'Stand-in': `Repairs refit ${pipeline.title} to each row's majority vote, without rows that have none. ${judge(unchanged.chances)}`,
      ...(silhouette && { Silhouette: describeSilhouette(labelling, silhouette) }),
      ...labelling.facts,
    },
  };
  offer?.(() => valued, true);

  const mended =
    labelling.test.rows.count > 1
      ? await repair({ labelling, proxy, pipeline, unchanged, seed, job })
      : undefined;
  return {
    ...valued,
    repairs: mended?.repairs,
    plots: [...(mended?.plots ?? []), ...valued.plots],
    rows: perRow
      ? rowsOf(labelling, scores, mended?.votes ?? { unchanged: votes, pruned: votes, muted: votes })
      : undefined,
  };
}

function describeProxy({ nearness, settings }: Proxy): string {
  const how = settings ? `, the best of ${countOf(settings.length, 'setting')}` : '';
  return `The shares of the votes on the nearest training rows (${describeNearness(nearness)}${how}).`;
}

function describeSilhouette({ wholeValidation }: Labelling, { value }: Score): string {
  const sampled =
    wholeValidation.rows.count > SILHOUETTE_ROWS
      ? `a sample of ${countOf(SILHOUETTE_ROWS, 'validation row')}`
      : 'the validation rows';
  const verdict =
    value < LOW_SILHOUETTE ? 'The classes are mixed' : 'Rows of a class lie together, as the proxy needs';
  return `${value.toFixed(2)} on ${sampled}. ${verdict}.`;
}

function warningsOf(
  { test, rules, training }: Labelling,
  coverage: number[],
  silhouette: Score | undefined,
): string[] {
  const silent = rules.filter((_, rule) => coverage[rule] === 0);
  return [
    ...(silent.length > 0 ? [`No row of ${training.table.name} has a vote by ${listOf(silent, 4)}.`] : []),
    ...(silhouette && silhouette.value < LOW_SILHOUETTE
      ? [
          `The classes hardly lie apart (silhouette ${silhouette.value.toFixed(2)}), so the ranking may be no better than chance. Try fewer or better features.`,
        ]
      : []),
    ...(test.rows.count > 1
      ? []
      : ['Pruning and muting were not tried, since no rows are left to score them. Give some with --test.']),
  ];
}

function shareWithoutEvidence({ cells, ruleCount }: Votes, scores: Map<number, Float64Array>): number {
  const unseen = cells.filter((vote, at) => vote !== ABSTAINS && !scores.has(Math.floor(at / ruleCount)));
  return unseen.length / cells.filter((vote) => vote !== ABSTAINS).length || 0;
}

function rowsOf(
  { training, classes }: Labelling,
  scores: Map<number, Float64Array>,
  votes: Record<RepairName, Votes>,
): RuleValuesResult['rows'] {
  const [unchanged, pruned, muted] = [votes.unchanged, votes.pruned, votes.muted].map((own) =>
    Array.from(majorityLabels(own), (label) => classes[label] ?? null),
  );
  return training.numbers.map((row, place) => ({
    row,
    scores: scores.has(place) ? [...scores.get(place)!] : null,
    labels: { unchanged: unchanged[place], pruned: pruned[place], muted: muted[place] },
  }));
}
