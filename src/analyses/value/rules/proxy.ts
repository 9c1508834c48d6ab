import { findNearest, neighbourhoodOf, silhouette } from '../../../estimators/rules/nearness';
import { type Neighbourhood, proxyChances, weShap } from '../../../estimators/rules/weshap';
import { placeRows, type Points } from '../../../learn/learners/distances';
import { type Examples, pickExamples } from '../../../learn/learners/learner';
import { correlation } from '../../../math/correlation';
import { accuracy, type Score } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { midRank } from '../../../math/ranks';
import { range } from '../../../math/vectors';
import type { Plot } from '../../../protocol/results/plot';
import { VALUE_DEFAULTS } from '../../../protocol/options/row-value';
import { distanceSchema } from '../../../protocol/options/rule';
import type { Nearness, RuleValuesResult } from '../../../protocol/results/rule-values';
import { countOf } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Labelling } from './labelling';

const TUNED_NEIGHBOURS = [5, 10, 20, 40];
/** The silhouette compares all pairs of rows. */
export const SILHOUETTE_ROWS = 2000;
const FEWEST_SIZED = 25;

/** The neighbours on which rules are valued. */
export interface Proxy {
  nearness: Nearness;
  /** One for each row of `wholeValidation`. */
  neighbourhoods: Neighbourhood[];
  /** Those that choices may be made on, in the order of `validation`. */
  choosing: Neighbourhood[];
  settings?: RuleValuesResult['settings'];
}

export async function findProxy(labelling: Labelling, job: Job): Promise<Proxy> {
  const { study, votes, training, validation, wholeValidation } = labelling;
  const { tune, neighbours, distance, weighted } = study.options;
  const tried = <Value>(given: Value | undefined, all: Value[], usual: Value): Value[] =>
    given === undefined && tune ? all : [given ?? usual];
  const counts = tried<number>(neighbours, TUNED_NEIGHBOURS, VALUE_DEFAULTS.neighbours);
  const distances = tried(distance, distanceSchema.options, 'euclidean');
  const [points, queries] = place(labelling, [training, wholeValidation]);
  const isChoosing = new Set(validation.numbers);

  const proxies: Proxy[] = [];
  for (const [pass, distance] of distances.entries()) {
    const nearest = await findNearest(points, queries, Math.max(...counts), distance, (done) => {
      job.progress(pass * queries.count + done, distances.length * queries.count);
      return job.checkpoint();
    });
    for (const neighbours of new Set(counts.map((count) => Math.min(count, points.count)))) {
      for (const isWeighted of tried(weighted, [false, true], false)) {
        const neighbourhoods = nearest.map((own, at) =>
          neighbourhoodOf(own, wholeValidation.labels[at], neighbours, isWeighted),
        );
        const choosing = neighbourhoods.filter((_, at) => isChoosing.has(wholeValidation.numbers[at]));
        proxies.push({ nearness: { neighbours, distance, weighted: isWeighted }, neighbourhoods, choosing });
      }
    }
  }
  if (!tune) return proxies[0];

  const trials = [];
  for (const proxy of proxies) {
    const { means } = await weShap(votes, proxy.neighbourhoods, job.checkpoint);
    trials.push({
      proxy,
      means,
      score: accuracy(validation.labels, proxyChances(votes, proxy.choosing)).value,
    });
  }
  const [best] = trials.sort((a, b) => b.score - a.score);
  const settings = trials.map(({ proxy, means, score }) => ({
    ...proxy.nearness,
    accuracy: score,
    agreement: rankCorrelation(means, best.means),
  }));
  return { ...best.proxy, settings };
}

function place({ training, columns }: Labelling, sets: Examples[]): Points[] {
  const categorical = columns.map(({ kind }) => kind === 'category');
  return placeRows(
    sets.map(({ rows }) => rows),
    training.rows,
    categorical,
  );
}

/** How far the validation rows' classes lie apart, if there are two or more. */
export async function silhouetteOf(
  labelling: Labelling,
  { nearness }: Proxy,
  seed: number,
  job: Job,
): Promise<Score | undefined> {
  const { wholeValidation } = labelling;
  const sample = pickExamples(
    wholeValidation,
    new Random(seed).sample(wholeValidation.rows.count, SILHOUETTE_ROWS),
  );
  const classCount = new Set(sample.labels).size;
  if (classCount < 2 || classCount === sample.labels.length) return undefined;
  return silhouette(place(labelling, [sample])[0], sample.labels, nearness.distance, job.checkpoint);
}

/** Whether fewer validation rows would rank the rules alike: two disjoint samples of each size are compared. */
export async function sizePlots(
  { votes }: Labelling,
  { neighbourhoods }: Proxy,
  seed: number,
  job: Job,
): Promise<Plot[]> {
  const half = Math.floor(neighbourhoods.length / 2);
  const sizes = range(5)
    .map((halvings) => half >> (4 - halvings))
    .filter((size) => size >= FEWEST_SIZED);
  if (sizes.length < 2 || votes.ruleCount < 3) return [];
  const shuffled = new Random(seed).shuffle([...neighbourhoods]);
  const values: number[] = [];
  for (const size of sizes) {
    const first = await weShap(votes, shuffled.slice(0, size), job.checkpoint);
    const second = await weShap(votes, shuffled.slice(-size), job.checkpoint);
    values.push(rankCorrelation(first.means, second.means));
  }
  return [
    {
      name: 'validation-size',
      title: 'Are there enough validation rows?',
      finding: `Two separate samples of ${countOf(half, 'validation row')} rank the rules with a correlation of ${values[values.length - 1].toFixed(2)}.`,
      axes: ['validation rows', 'rank correlation'],
      entries: sizes,
      series: [{ name: 'Two separate samples', values }],
      isLogarithmic: true,
    },
  ];
}

/** Spearman's. It is 0 if either side is all ties. */
function rankCorrelation(first: Float64Array, second: Float64Array): number {
  const [left, right] = [first, second].map((values) => {
    const sorted = values.toSorted();
    return values.map((value) => midRank(sorted, value));
  });
  return correlation(left, right);
}
