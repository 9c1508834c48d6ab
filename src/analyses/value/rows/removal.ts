import type { Learner } from '../../../learn/learners/learner';
import { difference, type Score, standardErrorOf } from '../../../math/metrics';
import { Moments } from '../../../math/moments';
import { Random } from '../../../math/random';
import { indexOfLargest, range } from '../../../math/vectors';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS } from '../../../protocol/options/options';
import type { Plot } from '../../../protocol/results/plot';
import type { Removal } from '../../../protocol/results/row-values';
import { countOf } from '../../../protocol/words';
import type { Part } from '../valuation';
import type { Assignment, Valued } from './method';

/** The curve removes up to half of the rows, in steps that grow. */
const STEPS = 16;
const RANDOM_ORDERS = 4;
/** Few, since each of the first rows may be a neighbour of every judged one. */
const ROWS_BETWEEN_CHECKPOINTS = 4;

/** Indices from the lowest value up. */
function worstFirst(values: Float64Array): number[] {
  return range(values.length).sort((a, b) => values[a] - values[b]);
}

/** Removes more and more of the lowest rows. The validation rows choose where to stop, and the test rows judge that. */
export async function removalCurve(
  assignment: Assignment,
  valued: Valued,
): Promise<{ removal: Removal; plot: Plot }> {
  const { study, valuation, standIn } = assignment;
  const { training, validation, test } = valuation;
  const { seed = DEFAULTS.seed, remove } = study.options;
  const cuts = cutsFor(training, remove);
  const order = worstFirst(valued.untestedValues ?? valued.values);
  const curveOn = (judged: Part): ((rows: number[]) => Promise<Score[]>) => {
    const learner = standIn.learner(judged);
    return (rows) => scoresAfter(assignment, learner, judged, rows, cuts);
  };

  const onValidation = curveOn(validation);
  const chosenOn = await onValidation(order);
  const place = remove === undefined ? firstNearBest(chosenOn) : cuts.indexOf(remove);
  const isTested = test.numbers.length > 1;
  const onTest = isTested ? curveOn(test) : onValidation;
  const scores = isTested ? await onTest(order) : chosenOn;
  const random = new Moments(cuts.length);
  for (let turn = 0; turn < RANDOM_ORDERS; turn++) {
    const shuffled = new Random(seed, turn).shuffle(range(order.length));
    random.add(Float64Array.from(valuesOf(await onTest(shuffled))));
  }

  const removal: Removal = {
    rows: worstFirst(valued.values)
      .slice(0, cuts[place])
      .map((row) => training.numbers[row]),
    isChosen: remove === undefined,
    scoredOn: isTested ? 'test' : 'validation',
    unit: standIn.unit,
    before: scores[0].value,
    after: scores[place].value,
    standardError: standardErrorOf(difference(scores[place], scores[0])),
    random: random.means[place],
  };
  const reaches = [...random.standardErrors()].map((error) => INTERVAL_WIDTH * error);
  const plot: Plot = {
    name: 'removal',
    title: 'Removing the lowest rows',
    finding: curveFinding(removal, standIn.title, isTested && valued.untestedValues !== undefined),
    axes: ['Rows removed', standIn.unit],
    entries: cuts,
    series: [
      ...(isTested ? [{ name: 'Test', values: valuesOf(scores) }] : []),
      { name: 'Validation', values: valuesOf(chosenOn) },
      { name: `At random, ${removal.scoredOn}`, values: [...random.means], reaches },
    ],
  };
  return { removal, plot };
}

const valuesOf = (scores: Score[]): number[] => scores.map(({ value }) => value);

/** The best of many noisy scores is partly luck, so the smallest cut within a standard error of it is taken. */
function firstNearBest(scores: Score[]): number {
  const best = scores[indexOfLargest(valuesOf(scores))];
  return scores.findIndex((score) => best.value - score.value <= standardErrorOf(difference(best, score)));
}

function cutsFor({ numbers: { length }, table }: Part, given: number | undefined): number[] {
  if (given !== undefined && given >= length)
    throw new InputError(
      `Cannot remove ${countOf(given, 'row')} of the ${length} that were valued in ${table.name}. Give a smaller --remove.`,
    );
  const cuts = range(STEPS + 1).map((step) => Math.floor((length / 2) * (step / STEPS) ** 2));
  return [...new Set([...cuts, given ?? 0])].sort((a, b) => a - b);
}

/** The score without the first rows of `order`, for each cut. One fit grows from the last row on. */
async function scoresAfter(
  { standIn, job }: Assignment,
  learner: Learner,
  judged: Part,
  order: number[],
  cuts: number[],
): Promise<Score[]> {
  const fit = learner.fit([]);
  const scores: Score[] = [];
  let next = order.length - 1;
  for (const cut of cuts.toReversed()) {
    for (; next >= cut; next--) {
      fit.add(order[next]);
      if (next % ROWS_BETWEEN_CHECKPOINTS === 0) await job.checkpoint();
    }
    scores.unshift(standIn.score(judged, await fit.predict()));
  }
  return scores;
}

function curveFinding({ rows, isChosen }: Removal, learner: string, isReordered: boolean): string {
  const cut = countOf(rows.length, 'row');
  return [
    `Refitted with ${learner}.`,
    isChosen
      ? `The cut, at ${cut}, is the first within a standard error of the best validation score.`
      : `The cut at ${cut} was given.`,
    'The validation curve flatters, because its rows gave the order.',
    ...(isReordered
      ? ['The test rows had no part in it, though they count in the values and the cleaned copy.']
      : []),
  ].join(' ');
}
