import { UNWATCHED } from '../src/analyses/job';
import { sampledInteractions } from '../src/estimators/interactions/sampled';
import { Subsets } from '../src/estimators/interactions/subsets';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import type { Figure } from './support/figure';
import { python } from './support/peers';
import { handOver, quickest, speedFigure, type Timed } from './support/race';
import { type Team, teamGame, teamValues, uniformTeams } from './support/unanimity';

const PLAYERS = 20;
const BUDGET = 5000;
const GAMES = 5;
const PAIRS = new Subsets(PLAYERS, 2);

/** Pair interactions of sums of unanimity games, beside shapiq. Only Attrix also finds main effects and errors. */
export async function run(): Promise<Figure[]> {
  const games = range(GAMES).map((seed) => uniformTeams(PLAYERS, new Random(seed)));
  const theirs = python<Timed[]>(
    'run_svarm_iq.py',
    handOver('teams.json', JSON.stringify(games)),
    PLAYERS,
    BUDGET,
  );
  const ours: Timed<Float64Array>[] = [];
  for (const [seed, teams] of games.entries()) ours.push(await quickest(1, () => estimate(teams, seed)));

  const leastTime = (runs: Timed<unknown>[]): number => Math.min(...runs.map(({ seconds }) => seconds));
  const truths = games.map((teams) => teamValues([teams], PAIRS, 'sii').subarray(PLAYERS));
  const [ourError, theirError] = [ours, theirs].map((runs) =>
    mean(truths.map((truth, game) => mean(truth.map((value, at) => (runs[game].values[at] - value) ** 2)))),
  );
  return [
    speedFigure(
      "times shapiq's speed, 20 players, 5,000 evaluations",
      leastTime(ours),
      leastTime(theirs),
      50,
    ),
    {
      name: "mean squared error as a share of shapiq's",
      value: ourError / theirError,
      atMost: 1,
      detail: `${ourError.toExponential(1)} against ${theirError.toExponential(1)}`,
    },
  ];
}

async function estimate(teams: Team[], seed: number): Promise<Float64Array> {
  const { values } = await sampledInteractions(
    teamGame(PLAYERS, [teams]),
    { subsets: PAIRS, indices: ['sii'] },
    { ...UNWATCHED, budget: BUDGET, tolerance: 0, random: new Random(seed, 1) },
  );
  return values.subarray(PLAYERS);
}
