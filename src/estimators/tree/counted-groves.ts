import { runTasks } from '../../math/pool';
import { sum } from '../../math/vectors';
import { CENSUS, type Census } from './census';
import { shareRows, type SignalRows } from './forest';
import {
  type Explainer,
  explainerOf,
  type Grove,
  type GroveKernel,
  millisecondsFor,
  nodeCount,
} from './groves';

/** When trees are walked and not counted. */
export interface Limits {
  /** On a path. With more, few rows share a pattern. */
  mostPlayers: number;
  /** In all censuses, at eight bytes each. */
  mostEntries: number;
}

export const USUAL_LIMITS: Limits = { mostPlayers: 20, mostEntries: 2 ** 25 };

/** A grove with what the marginal game needs. */
export interface CountedGrove extends Grove {
  background: SignalRows;
  /** Undefined for a tree that is walked. */
  censuses: (Census | undefined)[];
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
  { mostPlayers, mostEntries }: Limits,
  checkpoint: () => Promise<void>,
): Promise<(Own & CountedGrove)[]> {
  const entriesForANode = mostEntries / sum(groves.map(nodeCount));
  const tasks = groves.map(({ splits, plans }) => ({
    splits,
    background,
    plans,
    mostPlayers,
    mostEntries: entriesForANode * nodeCount({ plans }),
  }));
  const counted: (Own & CountedGrove)[] = [];
  const take = (censuses: CountedGrove['censuses'], at: number): void => {
    counted.push({ ...groves[at], background, censuses });
  };
  const milliseconds = millisecondsFor(groves, background.count);
  await runTasks({ kernel: CENSUS, tasks, milliseconds, take }, checkpoint);
  return counted;
}
