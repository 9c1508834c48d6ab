import { exactShapley } from '../src/estimators/exact';
import { drawnShapley } from '../src/estimators/shapley/drawn';
import { conditionalGame } from '../src/games/sampled/conditional';
import type { Domain } from '../src/games/domain';
import { fitSampler, type SamplerName } from '../src/games/samplers/fit';
import { normalCdf } from '../src/math/distributions';
import { Random } from '../src/math/random';
import { softmax } from '../src/math/softmax';
import { mean, range, sum } from '../src/math/vectors';
import type { Rows } from '../src/models/rows';
import type { Figure } from './support/figure';

/** The experiments of Aas, Jullum and Løland. Skill is 1 less the error over the independent sampler's. */
interface Experiment {
  name: string;
  batches: number;
  explainedRows: number;
  drawRow(random: Random): number[];
  /** The model is a sum of one term for each feature. */
  term(value: number, feature: number): number;
  /** The true worth of knowing some features of a row. */
  worth(row: number[], known: number[]): number;
  samplers: Partial<Record<SamplerName, Pick<Figure, 'atLeast' | 'detail'>>>;
}

const REFERENCE_ROWS = 2000;
const [DRAWS, BUDGET] = [500, 15_000];
const checkpoint = (): Promise<void> => Promise.resolve();

/** An equal mixture of two equicorrelated normals, with means at plus and minus `centre`. */
function mixture(
  name: string,
  correlation: number,
  centre: number[],
  samplers: Experiment['samplers'],
): Experiment {
  const drawRow = (random: Random): number[] => {
    const [shared, sign] = [Math.sqrt(correlation) * random.normal(), 2 * random.below(2) - 1];
    return centre.map((middle) => sign * middle + shared + Math.sqrt(1 - correlation) * random.normal());
  };
  const worth = (row: number[], known: number[]): number => {
    const slope = correlation / (1 + (known.length - 1) * correlation);
    const sides = [-1, 1].map((sign) => {
      const offsets = known.map((feature) => row[feature] - sign * centre[feature]);
      const distance =
        (sum(offsets.map((offset) => offset ** 2)) - slope * sum(offsets) ** 2) / (1 - correlation);
      const means = row.map((value, at) =>
        known.includes(at) ? value : sign * centre[at] + slope * sum(offsets),
      );
      return { logChance: -distance / 2, worth: sum(means) };
    });
    return weightedMean(sides);
  };
  return { name, batches: 3, explainedRows: 25, drawRow, term: (value) => value, worth, samplers };
}

function weightedMean(cases: { logChance: number; worth: number }[]): number {
  const chances = Float64Array.from(cases, ({ logChance }) => logChance);
  softmax(chances);
  return sum(chances.map((chance, index) => chance * cases[index].worth));
}

/**
 * Table 1's features: given a generalised inverse Gaussian scale, here on a grid, they are independent
 * normals. The paper's step functions are not printed, so these stand in for them and for the fitted trees.
 */
function hyperbolic(samplers: Experiment['samplers']): Experiment {
  const variances = [1, 2, 3, 1, 2, 3, 1, 2, 3, 3];
  const skews = variances.map((_, feature) => (feature < 5 ? 1 : 0.5));
  const scales = range(100).map((step) => 0.03 * 1.08 ** step);
  const logPriors = scales.map((scale) => Math.log(scale) - 0.25 * (scale + 1 / scale));
  const priors = Float64Array.from(logPriors);
  softmax(priors);
  const stairs = [
    { cuts: [3, 6, 10], rises: [1, 2, 2] },
    { cuts: [2, 5, 12], rises: [2, -1, 3] },
    { cuts: [4, 7, 9], rises: [1, 1, 2] },
    { cuts: [], rises: [] },
  ];
  const climb = (feature: number, passed: (cut: number) => number): number => {
    const { cuts, rises } = stairs[Math.floor(feature / 3)];
    let height = 0;
    for (let step = 0; step < cuts.length; step++) height += rises[step] * passed(cuts[step]);
    return height;
  };
  const term = (value: number, feature: number): number => climb(feature, (cut) => Number(value > cut));
  const standardised = (value: number, feature: number, scale: number): number =>
    (value - 3 - scale * skews[feature]) / Math.sqrt(scale * variances[feature]);
  const expected = scales.map((scale) =>
    variances.map((_, feature) => climb(feature, (cut) => normalCdf(-standardised(cut, feature, scale)))),
  );

  const drawRow = (random: Random): number[] => {
    let rest = random.next();
    const scale = scales.find((_, step) => (rest -= priors[step]) < 0) ?? scales[0];
    return variances.map((each, at) => 3 + scale * skews[at] + Math.sqrt(scale * each) * random.normal());
  };
  const worth = (row: number[], known: number[]): number => {
    const terms = row.map(term);
    const cases = scales.map((scale, step) => {
      const given = { logChance: logPriors[step], worth: sum(expected[step]) };
      for (const feature of known) {
        given.logChance -= (standardised(row[feature], feature, scale) ** 2 + Math.log(scale)) / 2;
        given.worth += terms[feature] - expected[step][feature];
      }
      return given;
    });
    return weightedMean(cases);
  };
  return { name: 'generalised hyperbolic', batches: 2, explainedRows: 8, drawRow, term, worth, samplers };
}

function rowsOf(lists: number[][]): Rows {
  return { count: lists.length, width: lists[0].length, cells: new Float64Array(lists.flat()) };
}

async function trueValues(experiment: Experiment, row: number[]): Promise<Float64Array> {
  const players = range(row.length);
  const worthOf = (isKnown: (player: number) => unknown): number =>
    experiment.worth(row, players.filter(isKnown));
  const { values } = await exactShapley(
    {
      playerCount: row.length,
      partCount: 1,
      empty: Float64Array.of(worthOf(() => false)),
      full: Float64Array.of(worthOf(() => true)),
      activePlayers: () => players,
      evaluate: ({ count, members }) =>
        Promise.resolve(
          new Float64Array(count).map((_, at) => worthOf((player) => members[at * row.length + player])),
        ),
    },
    { budget: Infinity, checkpoint },
  );
  return values;
}

/** Each sampler's absolute errors in one batch. */
async function errorsIn(experiment: Experiment, names: SamplerName[], batch: number): Promise<number[][]> {
  const random = new Random(batch);
  const rows = rowsOf(range(REFERENCE_ROWS).map(() => experiment.drawRow(random)));
  const explained = range(experiment.explainedRows).map(() => experiment.drawRow(random));
  const truths = await Promise.all(explained.map((row) => trueValues(experiment, row)));
  const players = range(rows.width).map((slot) => ({
    name: `x${slot}`,
    slots: [slot],
    kind: 'column' as const,
  }));
  const domain: Domain = { players, kinds: players.map(() => 'number'), rows };
  const score = ({ count, width, cells }: Rows): Promise<Float64Array> => {
    const scores = new Float64Array(count);
    for (let row = 0; row < count; row++)
      for (let at = 0; at < width; at++) scores[row] += experiment.term(cells[row * width + at], at);
    return Promise.resolve(scores);
  };
  const baseline = mean(await score(rows));

  const errors = names.map((): number[] => []);
  for (const [place, name] of names.entries()) {
    const makeGame = conditionalGame(await fitSampler(name, domain, { score, seed: batch }));
    for (const [index, row] of explained.entries()) {
      const random = new Random(batch, index);
      const game = await makeGame({ score, row: rowsOf([row]), baseline, draws: DRAWS, random });
      const { values } = await drawnShapley(game, { budget: BUDGET, tolerance: 1e-6, random, checkpoint });
      errors[place].push(...values.map((value, player) => Math.abs(value - truths[index][player])));
    }
  }
  return errors;
}

async function skillsIn(experiment: Experiment): Promise<Figure[]> {
  const names = ['independent', ...Object.keys(experiment.samplers)] as SamplerName[];
  const batches: number[][][] = [];
  for (const batch of range(experiment.batches)) batches.push(await errorsIn(experiment, names, batch));
  const [independent, ...errors] = names.map((_, place) => mean(batches.flatMap((batch) => batch[place])));
  return Object.entries(experiment.samplers).map(([name, { atLeast, detail }], place) => ({
    name: `Skill of ${name}, ${experiment.name}`,
    value: 1 - errors[place] / independent,
    atLeast,
    detail: `error ${errors[place].toFixed(3)} against ${independent.toFixed(3)}${detail ? `; ${detail}` : ''}`,
  }));
}

export async function run(): Promise<Figure[]> {
  const paper = (error: number): Pick<Figure, 'detail'> => ({
    detail: `the paper has ${error} against 1.182`,
  });
  const experiments = [
    mixture('correlation 0.5', 0.5, [0, 0, 0], {
      gaussian: { atLeast: 0.85 },
      copula: { atLeast: 0.8 },
      empirical: { atLeast: 0.6 },
      'empirical-aicc': { atLeast: 0.6 },
      'empirical-gaussian': { atLeast: 0.6 },
      tree: { atLeast: 0.6 },
      auto: { atLeast: 0.75 },
    }),
    mixture('mixture', 0.2, [3, -1.5, 3], {
      gaussian: {},
      copula: {},
      empirical: { atLeast: 0.9 },
      'empirical-gaussian': { atLeast: 0.9 },
      tree: { atLeast: 0.85 },
      auto: { atLeast: 0.85 },
    }),
    hyperbolic({
      copula: paper(0.526),
      gaussian: paper(0.377),
      empirical: paper(0.307),
      'empirical-copula': paper(0.236),
      'empirical-gaussian': paper(0.199),
      tree: { atLeast: 0.4 },
      auto: { atLeast: 0.4 },
    }),
  ];
  const figures: Figure[] = [];
  for (const experiment of experiments) figures.push(...(await skillsIn(experiment)));
  return figures;
}
