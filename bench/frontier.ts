import { Frontier } from '../src/causal/frontier';
import type { CausalGraph } from '../src/causal/graph';
import { fitStructuralModel } from '../src/causal/structural/model';
import { doGames } from '../src/games/do/do';
import { permutationsToCover } from '../src/games/do/coverage';
import { Random } from '../src/math/random';
import { mean, range } from '../src/math/vectors';
import { emptyRows, type Rows, sliceRows } from '../src/models/rows';
import type { Figure } from './support/figure';

/** Figure 4a of Parafita et al., recomputed apart from this code for ten features: edge probability and share. */
const SHARES = [
  [0.1, 0.2],
  [0.25, 0.34],
  [0.5, 0.61],
  [0.9, 0.93],
];
const GRAPHS = 30;

interface Problem {
  graph: CausalGraph;
  reads: number[];
}

export async function run(): Promise<Figure[]> {
  const shares = SHARES.map(([chance, expected]): Figure => {
    const value = mean(
      range(10 * GRAPHS).map((seed) => evaluatedShare(randomProblem(10, chance, new Random(seed)))),
    );
    const name = `Frontier reduction: share of coalitions evaluated, 10 features, edge probability ${chance}`;
    return { name, value, atLeast: expected - 0.06, atMost: expected + 0.06, detail: `expected ${expected}` };
  });

  const savings = [];
  for (let seed = 0; seed < GRAPHS; seed++) savings.push(await savingOf(8 + (seed % 8), new Random(seed)));
  const detail = 'worths computed, 8 to 15 features, edge probability 0.25; the paper has about';
  return [
    ...shares,
    {
      name: 'Frontier reduction: saving over no cache',
      value: mean(savings.map(({ requested, computed }) => requested / computed)),
      atLeast: 7,
      detail: `${detail} 10`,
    },
    {
      name: 'Frontier reduction: saving over a plain cache',
      value: mean(savings.map(({ distinct, computed }) => distinct / computed)),
      atLeast: 1.7,
      detail: `${detail} 2`,
    },
  ];
}

/** Every node gets a child, which may be the model, so that all are its ancestors. */
function randomProblem(count: number, chance: number, random: Random): Problem {
  const parents = range(count + 1).map((): number[] => []);
  for (let node = 0; node < count; node++) {
    let children: number[] = [];
    while (children.length === 0)
      children = range(count + 1).filter((child) => child > node && random.next() < chance);
    for (const child of children) parents[child].push(node);
  }
  const graph = {
    names: range(count).map(String),
    parents: parents.slice(0, count),
    confounded: [],
    mutual: [],
  };
  return { graph, reads: parents[count] };
}

function evaluatedShare({ graph, reads }: Problem): number {
  const count = graph.names.length;
  const frontier = new Frontier(graph, reads);
  const keys = range(2 ** count).map((mask) =>
    frontier.reduce(new Uint8Array(count).map((_, node) => (mask >> node) & 1)),
  );
  return new Set(keys).size / 2 ** count;
}

/** Figure 4c: enough random orders to meet half of all coalitions, on a fitted linear model. */
async function savingOf(
  count: number,
  random: Random,
): Promise<{ requested: number; distinct: number; computed: number }> {
  const { graph, reads } = randomProblem(count, 0.25, random);
  const meanOf = ({ cells }: Rows, row: number, nodes: number[]): number =>
    mean(nodes.map((node) => cells[row * count + node])) || 0;
  const rows = emptyRows(200, count);
  for (let at = 0; at < rows.cells.length; at++) {
    rows.cells[at] = meanOf(rows, Math.floor(at / count), graph.parents[at % count]) + random.normal();
  }
  const players = graph.names.map((name, slot) => ({ name, slots: [slot], kind: 'column' as const }));
  const model = await fitStructuralModel({ players, kinds: players.map(() => 'number'), rows }, graph, {
    mechanisms: 'linear',
    seed: 0,
    checkpoint: () => Promise.resolve(),
  });
  const { makeGame, savings } = doGames(model, { reads });
  const score = (some: Rows): Promise<Float64Array> =>
    Promise.resolve(new Float64Array(some.count).map((_, row) => meanOf(some, row, reads)));
  const game = await makeGame({ score, row: sliceRows(rows, 0, 1), draws: 1, random });

  const masks = range(permutationsToCover(count, 0.5)).flatMap(() => {
    let mask = 0;
    return [0, ...random.shuffle(range(count)).map((player) => (mask |= 1 << player))];
  });
  const members = new Uint8Array(masks.length * count).map(
    (_, at) => (masks[Math.floor(at / count)] >> (at % count)) & 1,
  );
  await game.evaluate({ count: masks.length, members, parts: new Int32Array(masks.length) });
  // The game computed the empty and the full coalition when it was made.
  return { requested: savings.requested, distinct: new Set(masks).size, computed: savings.computed + 2 };
}
