import path from 'node:path';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { type Labelling, readLabelling } from '../src/analyses/value/rules/labelling';
import { pipelineOf } from '../src/analyses/value/rules/pipeline';
import { findProxy } from '../src/analyses/value/rules/proxy';
import { keepRules } from '../src/analyses/value/rules/pruning';
import { valueRules } from '../src/analyses/value/rules/rules';
import { ABSTAINS, tally, voteShares, votesOn } from '../src/estimators/rules/votes';
import { weShap } from '../src/estimators/rules/weshap';
import { pickExamples } from '../src/learn/learners/learner';
import { addTerms, termProduct, type Terms, termsFor } from '../src/learn/learners/terms';
import { minimise } from '../src/math/minimise';
import { Random } from '../src/math/random';
import { mean, range, sum } from '../src/math/vectors';
import type { Study } from '../src/protocol/options/options';
import { descending } from '../src/protocol/results/ranks';
import type { Figure } from './support/figure';

/** The rankings are compared on this many training rows, since Monte Carlo refits for every step. */
const COMPARED_ROWS = 800;
const PERMUTATIONS = 10;

/** The mushroom files are those of Guan and Koudas (Gnaiqing/WeShap), with 20 rules as columns lf0 to lf19. */
export async function run({ data }: { data: string }): Promise<Figure[]> {
  const file = (part: string): string => path.join(data, `mushroom-${part}.csv`);
  const study: Study = {
    data: file('train'),
    validation: file('valid'),
    test: file('test'),
    target: 'label',
    options: { votes: ['lf*'] },
  };
  const loader = new Loader();
  const { unchanged, pruned, muted, validationOnly } = (await valueRules(study, loader, UNWATCHED)).repairs!;
  const from = (to: number): string => `from ${unchanged.value.toFixed(3)} to ${to.toFixed(3)}`;
  return [
    {
      name: 'Test accuracy gained by pruning',
      value: pruned.gain.value,
      atLeast: 0.001,
      detail: from(pruned.value),
    },
    {
      name: 'Test accuracy gained by muting',
      value: muted.gain.value,
      atLeast: 0.001,
      detail: `${from(muted.value)}; the paper has 0.906 to 0.990 with 56 rules`,
    },
    { name: 'Test accuracy of the validation rows alone', value: validationOnly.value },
    ...(await compareRankings(firstRows(await readLabelling(study, loader)))),
  ];
}

function firstRows(labelling: Labelling): Labelling {
  const { training, votes } = labelling;
  const numbers = range(COMPARED_ROWS);
  return {
    ...labelling,
    training: { ...training, ...pickExamples(training, numbers), numbers },
    votes: {
      ...votes,
      rowCount: COMPARED_ROWS,
      cells: votes.cells.slice(0, COMPARED_ROWS * votes.ruleCount),
    },
  };
}

async function compareRankings(labelling: Labelling): Promise<Figure[]> {
  const { votes, accuracies } = labelling;
  const pipeline = pipelineOf(labelling, UNWATCHED);
  const random = new Random(0);
  const sampled = new Float64Array(votes.ruleCount);
  for (let walk = 0; walk < PERMUTATIONS; walk++) {
    const order = random.shuffle(range(votes.ruleCount));
    let before = 1 / votes.classCount;
    for (const [place, rule] of order.entries()) {
      const after = (await pipeline.fit(keepRules(votes, order.slice(0, place + 1)))).validation();
      sampled[rule] += after - before;
      before = after;
    }
  }
  const { coverage } = voteShares(votes);
  const rankings = {
    WeShap: (await weShap(votes, (await findProxy(labelling, UNWATCHED)).choosing, UNWATCHED.checkpoint))
      .means,
    'Monte Carlo Shapley': sampled,
    'source-aware influence': await influences(labelling),
    accuracy: accuracies.map((share) => share ?? 0),
    coverage,
    'right less wrong votes': coverage.map((share, rule) => (2 * (accuracies[rule] ?? 0.5) - 1) * share),
    chance: coverage.map(() => random.next()),
  };
  const figures: Figure[] = [];
  for (const [name, values] of Object.entries(rankings)) {
    const curve: number[] = [];
    for (let size = 2; size <= votes.ruleCount; size += 2)
      curve.push((await pipeline.fit(keepRules(votes, descending(values).slice(0, size)))).test.value);
    figures.push({ name: `Mean test accuracy along the ranking by ${name}`, value: mean(curve) });
  }
  return figures;
}

/** For two classes: how far a rule's votes move the validation loss of a logistic regression, to first order. */
async function influences({ training, validation, columns, votes }: Labelling): Promise<number[]> {
  const categorical = columns.map(({ kind }) => kind === 'category');
  const { known, asked } = termsFor({
    training,
    queries: validation.rows,
    reference: training,
    categorical,
    outputs: 2,
    neighbours: 0,
  });
  const tallies = range(votes.rowCount).map((row) => tally(votes, row));
  const rows = range(votes.rowCount).filter((row) => tallies[row].total > 0);
  const sigmoid = (score: number): number => 1 / (1 + Math.exp(-score));
  /** Minimises a ridge penalty, less `pull` times the point, plus each row's loss of its score. */
  const solve = (
    pull: Float64Array,
    lossOf: (row: number, score: number) => [number, number],
  ): Promise<Float64Array> =>
    minimise(
      (point, gradient) => {
        gradient.set(point.map((own, at) => own - pull[at]));
        let total = sum(point.map((own, at) => own * (own / 2 - pull[at])));
        for (const row of rows) {
          const [loss, slope] = lossOf(row, termProduct(known, row, point, 0));
          total += loss;
          addTerms(known, row, slope, gradient, 0);
        }
        return total;
      },
      pull.map(() => 4 / rows.length),
    );

  const weights = await solve(new Float64Array(known.width), (row, score) => {
    const share = tallies[row].counts[1] / tallies[row].total;
    return [Math.log1p(Math.exp(score)) - share * score, sigmoid(score) - share];
  });
  const chanceOf = (terms: Terms, row: number): number => sigmoid(termProduct(terms, row, weights, 0));
  const slope = new Float64Array(known.width);
  validation.labels.forEach((label, row) => addTerms(asked, row, chanceOf(asked, row) - label, slope, 0));
  const direction = await solve(slope, (row, score) => {
    const curvature = chanceOf(known, row) * (1 - chanceOf(known, row));
    return [(curvature * score ** 2) / 2, curvature * score];
  });
  const influenceOf = (row: number, vote: number): number =>
    vote === ABSTAINS
      ? 0
      : ((chanceOf(known, row) - vote) * termProduct(known, row, direction, 0)) / tallies[row].total;
  return range(votes.ruleCount).map((rule) =>
    Math.abs(sum(rows.map((row) => influenceOf(row, votesOn(votes, row)[rule])))),
  );
}
