import { UNWATCHED } from '../../src/analyses/job';
import { blend, type Federation, trainLocally } from '../../src/estimators/federated/local';
import { aggregationShares, type Valuing } from '../../src/estimators/federated/round';
import {
  type Judge,
  runFedOwen,
  runPlainAveraging,
  type Schedule,
} from '../../src/estimators/federated/simulate';
import { SCORINGS } from '../../src/games/retraining/scores';
import { linearScores, type Terms } from '../../src/learn/learners/terms';
import { meanScore, standardErrorOf } from '../../src/math/metrics';
import { Random } from '../../src/math/random';
import { mean, norm, range, sum } from '../../src/math/vectors';
import type { Figure } from './figure';

/* Ten normal classes with a long tail, dealt out to 30 clients by Dirichlet(0.1), in place of the paper's images. */
const [CLASSES, WIDTH, CLIENTS, PER_ROUND, ROUNDS, SEEDS] = [10, 13, 30, 5, 50, 6];
/** Every sampler gets about this many walks' worth of coalitions in a round. */
const WALKS = 5;

interface Problem {
  federation: Federation;
  judge: Judge;
  tester: Judge;
  schedule: Schedule;
}

type Worth = (members: number[]) => number;
/** A comparator's values of a round's clients, from the normalised game or from their updates. */
type Comparator = (worth: Worth, random: Random, updates: Float64Array[]) => number[];

const COMPARATORS: Record<string, Comparator> = {
  'equal weights': () => range(PER_ROUND).map(() => 0),
  Banzhaf(worth, random) {
    const others = (client: number): number[] =>
      range(PER_ROUND).filter((other) => other !== client && random.next() < 0.5);
    return range(PER_ROUND).map((client) =>
      mean(
        range(WALKS / 2)
          .map(() => others(client))
          .map((own) => worth([...own, client]) - worth(own)),
      ),
    );
  },
  GTG: (worth, random) => walk(worth, random, () => 1, 0.01),
  WeightedSHAP: (worth, random) =>
    walk(worth, random, (place) => (2 * (PER_ROUND - place)) / (PER_ROUND + 1), 0),
  'ShapFed-WA'(_worth, _random, updates) {
    const common = blend(
      updates,
      updates.map(() => 1),
    );
    const likeness = (update: Float64Array, label: number): number => {
      const [own, other] = [update, common].map((all) => all.subarray(label * WIDTH, (label + 1) * WIDTH));
      return (1 + sum(own.map((step, at) => step * other[at])) / (norm(own) * norm(other))) / 2;
    };
    // The softmax undoes the logarithm.
    return updates.map((update) => Math.log(mean(range(CLASSES).map((label) => likeness(update, label)))));
  },
};

export async function longTailFigures(): Promise<Figure[]> {
  const fedOwen =
    (method: Valuing['method'], exploration: number) =>
    async ({ federation, judge, schedule }: Problem): Promise<Float64Array> => {
      const budget = method === 'owen' ? 2 * WALKS * PER_ROUND : WALKS * PER_ROUND;
      const rules = {
        method,
        budget,
        levels: 2,
        truncation: 0.01,
        slices: [],
        exploration,
        bonus: 0.1,
        floor: 0,
        ...UNWATCHED,
      };
      return (await runFedOwen(federation, judge, schedule, rules))[ROUNDS - 1].weights;
    };
  const methods: Record<string, (problem: Problem) => Float64Array | Promise<Float64Array>> = {
    FedAvg: async ({ federation, schedule }) => (await runPlainAveraging(federation, schedule))[ROUNDS - 1],
    ...Object.fromEntries(
      Object.entries(COMPARATORS).map(([name, own]) => [name, (problem: Problem) => compare(problem, own)]),
    ),
    'permutations, uniform selection': fedOwen('permutation', 1),
    "the paper's walks, uniform selection": fedOwen('owen-walks', 1),
    'Owen, uniform selection': fedOwen('owen', 1),
    'Owen, exploration 0.5': fedOwen('owen', 0.5),
    'Owen, exploration 0.1': fedOwen('owen', 0.1),
  };
  const problems = range(SEEDS).map(makeProblem);
  const figures: Figure[] = [];
  for (const [name, train] of Object.entries(methods)) {
    const scores: number[] = [];
    for (const problem of problems)
      scores.push(problem.tester.score(problem.tester.outputsOf(await train(problem))).value);
    const score = meanScore(Float64Array.from(scores));
    figures.push({
      name: `Long-tailed test accuracy with ${name}`,
      value: score.value,
      detail: `standard error ${standardErrorOf(score).toFixed(3)}`,
    });
  }
  return figures;
}

function walk(
  worth: Worth,
  random: Random,
  weightAt: (place: number) => number,
  truncation: number,
): number[] {
  const values = range(PER_ROUND).map(() => 0);
  const full = worth(range(PER_ROUND));
  for (const order of range(WALKS).map(() => random.shuffle(range(PER_ROUND)))) {
    for (let place = 0, before = 0; place < PER_ROUND && Math.abs(full - before) >= truncation; place++) {
      const after = worth(order.slice(0, place + 1));
      values[order[place]] += (weightAt(place) * (after - before)) / WALKS;
      before = after;
    }
  }
  return values;
}

function compare({ federation, judge, schedule }: Problem, comparator: Comparator): Float64Array {
  const random = new Random(...schedule.seeds);
  let weights: Float64Array = new Float64Array(CLASSES * WIDTH);
  for (let round = 0; round < ROUNDS; round++) {
    const trained = random
      .sample(federation.clients.length, PER_ROUND)
      .map((client) => trainLocally(federation, client, weights, random));
    const outputs = trained.map((own) => judge.outputsOf(own));
    const before = judge.score(judge.outputsOf(weights)).value;
    const gain: Worth = (members) =>
      members.length > 0
        ? judge.score(
            blend(
              outputs,
              outputs.map((_, seat) => Number(members.includes(seat))),
            ),
          ).value - before
        : 0;
    const scale = Math.max(0.05, Math.abs(gain(range(PER_ROUND))));
    const updates = trained.map((own) => own.map((weight, at) => weight - weights[at]));
    const normalised = Float64Array.from(comparator((members) => gain(members) / scale, random, updates));
    weights = blend(trained, aggregationShares({ normalised }));
  }
  return weights;
}

function makeProblem(seed: number): Problem {
  const random = new Random(seed);
  const centres = range(CLASSES).map(() => range(WIDTH).map(() => random.normal()));
  const draw = (countOf: (label: number) => number): { terms: Terms; labels: Float64Array } => {
    const labels = range(CLASSES).flatMap((label) => range(countOf(label)).map(() => label));
    const values = labels.flatMap((label) =>
      centres[label].map((centre, at) => (at === 0 ? 1 : centre + random.normal())),
    );
    const starts = range(labels.length + 1).map((row) => row * WIDTH);
    return {
      terms: {
        count: labels.length,
        width: WIDTH,
        starts,
        places: values.map((_, at) => at % WIDTH),
        values,
      },
      labels: Float64Array.from(labels),
    };
  };
  const [judge, tester] = [15, 40].map((count): Judge => {
    const { terms, labels } = draw(() => count);
    return {
      outputsOf: (weights) => linearScores(terms, weights),
      score: (outputs) => SCORINGS.accuracy(labels, outputs),
    };
  });
  const training = draw((label) => Math.round(110 * 0.05 ** (label / (CLASSES - 1))));
  // Pólya's urn: a row joins an earlier one of its class, or else a client at random, which makes the shares Dirichlet.
  const owners: number[][] = centres.map(() => []);
  const clients: number[][] = range(CLIENTS).map(() => []);
  training.labels.forEach((label, row) => {
    const client =
      owners[label][Math.floor(random.next() * (owners[label].length + 0.1 * CLIENTS))] ??
      random.below(CLIENTS);
    owners[label].push(client);
    clients[client].push(row);
  });
  return {
    federation: {
      ...training,
      outputs: CLASSES,
      clients: clients.filter(({ length }) => length > 0),
      learningRate: 0.3,
    },
    judge,
    tester,
    schedule: { rounds: ROUNDS, perRound: PER_ROUND, seeds: [seed], onRound: UNWATCHED.checkpoint },
  };
}
