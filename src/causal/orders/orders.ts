import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { CausalGraph } from '../graph';
import { orderChain } from './chain';
import { listCoalitions, type ValidCoalitions } from './coalitions';
import { OrderCounter, type Split } from './count';

/** A longer list takes too much memory. */
const MOST_COALITIONS = 2 ** 18;

const known = new WeakMap<CausalGraph, Orders>();

/** The orders that a graph's arrows allow. They are counted once for each graph object, which must not change. */
export async function ordersOf(graph: CausalGraph, checkpoint: () => Promise<void>): Promise<Orders> {
  // Only a finished count is shared: the job that began another may be paused until this one ends.
  const earlier = known.get(graph);
  if (earlier) return earlier;
  const counter = new OrderCounter(graph);
  const orders = new Orders(graph, counter, await counter.splitAll(checkpoint));
  known.set(graph, orders);
  return orders;
}

/** How a valid coalition S enters the values: W+[h][S] = share * last[h] and W-[h][S] = share * next[h]. */
export interface CoalitionWeights {
  /** The share of orders that begin with the coalition. */
  share: number;
  /** Among those, the share in which each player is its last member, or the first to follow it. */
  last: Float64Array;
  next: Float64Array;
}

export class Orders {
  /** The logarithm of their number. Undefined if the graph is too tangled to count. */
  readonly logCount?: number;
  private coalitions?: ValidCoalitions;
  private fewestCoalitions: number;

  constructor(
    readonly graph: CausalGraph,
    private readonly counter: OrderCounter,
    private readonly whole?: Split,
  ) {
    this.logCount = whole?.logCount;
    this.fewestCoalitions = whole ? coalitionBound(whole) : 0;
  }

  /** Gives uniform orders: exactly so if they were counted, and otherwise from a Markov chain. */
  sampler(random: Random): () => number[] {
    const { whole } = this;
    return whole ? () => this.counter.draw(whole, random) : orderChain(this.graph, random);
  }

  /** Undefined if there are more than `most`, or too many to hold. */
  async validCoalitions(most: number, checkpoint: () => Promise<void>): Promise<ValidCoalitions | undefined> {
    const limit = Math.min(Math.floor(most), MOST_COALITIONS);
    if (limit < this.fewestCoalitions) return undefined;
    const coalitions = this.coalitions ?? (await listCoalitions(this.graph.parents, limit, checkpoint));
    this.coalitions ??= coalitions;
    this.fewestCoalitions = coalitions?.members.length ?? limit + 1;
    return coalitions;
  }

  /** For a valid coalition, given as flags, when the orders were counted. */
  weightsOf(members: Uint8Array): CoalitionWeights {
    const { counter } = this;
    const [outside, inside] = [0, 1].map((flag) =>
      range(members.length).filter((node) => members[node] === flag),
    );
    return {
      share: Math.exp(counter.logCount(inside, 'last') + counter.logCount(outside, 'first') - this.logCount!),
      last: counter.endShares(inside, 'last'),
      next: counter.endShares(outside, 'first'),
    };
  }
}

/** At least this many coalitions are valid, which spares listing them to learn that they are too many. */
function coalitionBound({ nodes, kind, blocks }: Split): number {
  if (nodes.length < 2) return nodes.length + 1;
  if (kind === 'cases') return coalitionBound(blocks[0]);
  const bounds = blocks.map(coalitionBound);
  return bounds.reduce((total, bound) => (kind === 'unrelated' ? total * bound : total + bound - 1));
}
