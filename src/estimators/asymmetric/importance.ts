import { childrenOf } from '../../causal/graph';
import { walkCoalitions } from '../../causal/orders/coalitions';
import type { CoalitionWeights, Orders } from '../../causal/orders/orders';
import type { Game } from '../../games/game';
import type { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import type { Recipe } from '../drawn-mean';
import type { Plan } from '../plans';
import { activeFlags, listPlans } from './recipes';

/** Each sampled coalition needs counts of its own. */
const WEIGHTS_AT_ONCE = 256;

/** A coalition whose worth, times `share * (last - next)`, adds to the values. */
interface Term extends CoalitionWeights {
  members: Uint8Array;
}

/** What the sampled coalitions make of W+ v and W- v if every worth is 1. Each should be near 1. */
export interface ConstantGameCheck {
  plus: Float64Array;
  minus: Float64Array;
}

/**
 * Van de Wiel et al.'s importance sampler: a uniform order, cut at a uniform place. The `exactSizes` smallest
 * sizes and as many largest are enumerated instead.
 */
export class ImportanceSampler {
  readonly extremes: Term[];
  private readonly playerCount: number;
  private readonly drawOrder: () => number[];
  private readonly sampled: ConstantGameCheck;
  private sampleCount = 0;

  constructor(
    private readonly orders: Orders,
    private readonly random: Random,
    readonly exactSizes: number,
  ) {
    const { graph } = orders;
    this.playerCount = graph.parents.length;
    this.drawOrder = orders.sampler(random);
    this.sampled = { plus: new Float64Array(this.playerCount), minus: new Float64Array(this.playerCount) };
    const small = smallestCoalitions(graph.parents, exactSizes, Infinity);
    const large = smallestCoalitions(childrenOf(graph), exactSizes, Infinity).map((absent) =>
      absent.map((flag) => 1 - flag),
    );
    this.extremes = [...small, ...large].map((members) => ({ members, ...orders.weightsOf(members) }));
  }

  /** The weights are divided by the chance of drawing the coalition, where the paper prints a product. */
  draw(): Term {
    const sizes = this.playerCount + 1 - 2 * this.exactSizes;
    const members = new Uint8Array(this.playerCount);
    const size = this.exactSizes + this.random.below(sizes);
    for (const player of this.drawOrder().slice(0, size)) members[player] = 1;
    const term = { ...this.orders.weightsOf(members), members, share: sizes };
    addWeights(this.sampled, term);
    this.sampleCount++;
    return term;
  }

  /** For all coalitions drawn so far. */
  constantGame(): ConstantGameCheck {
    const [plus, minus] = [this.sampled.plus, this.sampled.minus].map((totals) =>
      totals.map((total) => total / this.sampleCount),
    );
    for (const term of this.extremes) addWeights({ plus, minus }, term);
    return { plus, minus };
  }
}

function addWeights({ plus, minus }: ConstantGameCheck, { share, last, next }: Term): void {
  for (let player = 0; player < plus.length; player++) {
    plus[player] += share * last[player];
    minus[player] += share * next[player];
  }
}

/** The valid coalitions of fewer than `sizes` members, cut off after `most`. */
function smallestCoalitions(parents: number[][], sizes: number, most: number): Uint8Array[] {
  const found: Uint8Array[] = [];
  for (const members of walkCoalitions(parents)) {
    if (sum(members) >= sizes || found.length >= most) break;
    found.push(members);
  }
  return found;
}

/** How many sizes at each end to enumerate with about `evaluations`. One size at least is left to sample. */
export function affordableSizes({ graph }: Orders, evaluations: number): number {
  const most = Math.floor(graph.parents.length / 2);
  // Half goes to each end, where the empty or the full coalition is free.
  const each = Math.floor(evaluations / 2) + 1;
  const sizes = [graph.parents, childrenOf(graph)].map((arrows) => {
    const beyond = smallestCoalitions(arrows, most, each + 1).at(each);
    return beyond ? sum(beyond) : most;
  });
  return Math.min(...sizes);
}

/**
 * `fixed` gives a part's even split and enumerated sizes, and `sampled` the rest from one coalition for each
 * player. Only the surplus over the even split is weighed, so a constant added to the game changes nothing.
 */
export function importanceRecipes(
  game: Game,
  sampler: ImportanceSampler,
): { fixed: Recipe; sampled: Recipe } {
  const { playerCount } = game;
  const extremes = sampler.extremes.filter(({ members }) => sum(members) % playerCount > 0);

  const weigh = (part: number, terms: Term[], scale: number, totals: Float64Array): Iterable<Plan> => {
    const active = activeFlags(game, part);
    const players = game.activePlayers(part);
    const even = (game.full[part] - game.empty[part]) / players.length;
    const coalitions = terms.map(({ members }) => members);
    return listPlans(part, coalitions, (worths) =>
      terms.forEach(({ members, share, last, next }, index) => {
        const size = members.reduce((count, flag, player) => count + flag * active[player], 0);
        const surplus = scale * share * (worths[index] - game.empty[part] - size * even);
        // What would go to inactive players averages to zero. Sharing it out keeps the values' sum exact.
        const stray =
          players.reduce((total, player) => total + last[player] - next[player], 0) / players.length;
        for (const player of players) totals[player] += surplus * (last[player] - next[player] - stray);
      }),
    );
  };
  return {
    fixed: {
      cost: () => extremes.length,
      plans: (part, totals) => {
        const players = game.activePlayers(part);
        for (const player of players) totals[player] += (game.full[part] - game.empty[part]) / players.length;
        return weigh(part, extremes, 1, totals);
      },
    },
    sampled: {
      mostAtOnce: WEIGHTS_AT_ONCE,
      cost: () => playerCount,
      plans: (part, totals) => {
        const terms = range(playerCount).map(() => sampler.draw());
        return weigh(part, terms, 1 / playerCount, totals);
      },
    },
  };
}
