import { runTasks } from '../../math/pool';
import { sum } from '../../math/vectors';
import type { Sides } from './block-keys';
import type { LeafRule } from './block-values';
import { CENSUS, type Census, CensusTaker } from './census';
import { shareRows, type SignalRows } from './forest';
import {
  type Crediting,
  type Explainer,
  explainerOf,
  type Grove,
  type GroveKernel,
  millisecondsFor,
  nodeCount,
} from './groves';
import { MOST_KEY_BITS, type Plan } from './plan';
import type { Workspace } from './workspace';

export interface Limits {
  /** On a path. A tree with more is walked. */
  mostPlayers: number;
  /** In the censuses that are kept, at eight bytes each. The others are taken anew for each batch of rows. */
  mostEntries: number;
}

export const USUAL_LIMITS: Limits = { mostPlayers: MOST_KEY_BITS, mostEntries: 2 ** 24 };

/** A grove with what the marginal game needs. */
export interface CountedGrove extends Grove {
  background: SignalRows;
  limits: Limits;
  /** For each tree, its census if that is kept. */
  censuses: (Census | undefined)[];
}

/** Gives each tree's rule, from `ruleOf` a census that covers the leaves in hand. */
export function rulesByCensus(
  { plans, censuses, limits }: CountedGrove,
  sides: Required<Sides>,
  space: Workspace,
  ruleOf: (plan: Plan, census: Census) => LeafRule,
): Crediting['ruleFor'] {
  let taker: CensusTaker | undefined;
  return (tree) => {
    const plan = plans[tree];
    if (censuses[tree]) return ruleOf(plan, censuses[tree]);
    if (plan.mostPlayers > limits.mostPlayers) return undefined;
    // Both sides meet the same blocks in the same order.
    const blocks = (taker ??= new CensusTaker(space, sides.background, sides)).byBlock(plan);
    let rule: LeafRule;
    return {
      enterBlock() {
        rule = ruleOf(plan, blocks.next().value!);
        return sides.background.rowCount;
      },
      credit: (leaf, set, seating) => rule.credit(leaf, set, seating),
    };
  };
}

/** Counts the background when it is first asked, and keeps the count only once it is whole. */
export function marginalExplainer<Own extends Grove>(
  kernel: GroveKernel<Own & CountedGrove>,
  groves: Own[],
  width: number,
  background: SignalRows,
  limits: Limits,
): Explainer {
  let explain: Explainer | undefined;
  return async (rows, checkpoint) => {
    explain ??= explainerOf(
      kernel,
      await countGroves(groves, shareRows(background), limits, checkpoint),
      width,
    );
    return explain(rows, checkpoint);
  };
}

async function countGroves<Own extends Grove>(
  groves: Own[],
  background: SignalRows,
  limits: Limits,
  checkpoint: () => Promise<void>,
): Promise<(Own & CountedGrove)[]> {
  const entriesForANode = limits.mostEntries / sum(groves.map(nodeCount));
  const tasks = groves.map(({ splits, plans }) => ({
    splits,
    background,
    plans,
    mostPlayers: limits.mostPlayers,
    mostEntries: entriesForANode * nodeCount({ plans }),
  }));
  const counted: (Own & CountedGrove)[] = [];
  const take = (censuses: CountedGrove['censuses'], at: number): void => {
    counted.push({ ...groves[at], background, limits, censuses });
  };
  const milliseconds = millisecondsFor(groves, background.count);
  await runTasks({ kernel: CENSUS, tasks, milliseconds, take }, checkpoint);
  return counted;
}
