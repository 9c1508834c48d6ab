import type { Kernel } from '../../math/kernel';
import { runTasks } from '../../math/pool';
import { sum } from '../../math/vectors';
import { LEAF } from '../../models/structure';
import type { Sides } from './block-keys';
import { BlockValues, type Layout, type LeafRule } from './block-values';
import { type Forest, shareSplits, type SignalRows, type Splits } from './forest';
import { type Plan, planTree } from './plan';
import { type Planes, planesOf } from './planes';
import { inWorkspace, type Workspace } from './workspace';

/*
 * A grove is a run of trees that one thread takes at a time. The cut into groves, and how each tree is handled, depend
 * neither on the rows nor on the threads. So a row gets the same digits alone or in a batch, on any machine.
 */

const MOST_GROVES = 16;
const FEWEST_NODES_IN_A_GROVE = 1500;
/** A rough cost of one row at one node. It only decides whether threads start. */
const NODE_MS = 1e-6;

/** Gives a run of values for each row. */
export type Explainer = (rows: SignalRows, checkpoint: () => Promise<void>) => Promise<Float64Array>;

export interface Grove {
  splits: Splits;
  playerCount: number;
  plans: Plan[];
  /** Of the whole forest. */
  mostPlayers: number;
}

export function cutIntoGroves(forest: Forest, keyBits: number): Grove[] {
  const { playerCount } = forest;
  const splits = shareSplits(forest);
  const plans = forest.trees
    .filter((tree) => tree.split[0] !== LEAF)
    .map((tree) => planTree(tree, splits.owners, playerCount, keyBits));
  const mostPlayers = plans.reduce((most, plan) => Math.max(most, plan.mostPlayers), 0);
  const nodesInAGrove = Math.max(FEWEST_NODES_IN_A_GROVE, nodeCount({ plans }) / MOST_GROVES);
  const groves: Grove[] = [];
  let room = 0;
  for (const plan of plans) {
    if (room <= 0) {
      groves.push({ splits, playerCount, plans: [], mostPlayers });
      room += nodesInAGrove;
    }
    groves[groves.length - 1].plans.push(plan);
    room -= plan.split.length;
  }
  return groves;
}

export const nodeCount = ({ plans }: Pick<Grove, 'plans'>): number =>
  sum(plans.map(({ split }) => split.length));

export const millisecondsFor = (groves: Grove[], rowCount: number): number =>
  NODE_MS * rowCount * sum(groves.map(nodeCount));

/** Takes one row at a time through a tree whose paths have too many players for keys. */
export interface Walk {
  addRow(row: number): void;
}

/** How the leaves' values are shared out. */
export interface Crediting extends Layout {
  sides: Sides;
  /** Undefined for a tree that is walked. It lasts until the next call. */
  ruleFor(tree: number): LeafRule | undefined;
  walkFor(tree: number, totals: Float64Array): Walk;
}

export type GroveKernel<Own extends Grove> = Kernel<{ grove: Own; rows: SignalRows }, Float64Array>;

export function groveKernel<Own extends Grove>(
  name: string,
  creditingOf: (grove: Own, rows: Planes, space: Workspace) => Crediting,
): GroveKernel<Own> {
  return {
    name,
    run: ({ grove, rows }) =>
      inWorkspace((space) =>
        valuesOf(grove.plans, creditingOf(grove, planesOf(grove.splits, rows), space), space),
      ),
  };
}

function* valuesOf(
  plans: Plan[],
  crediting: Crediting,
  space: Workspace,
): Generator<void, Float64Array, void> {
  const { rowCount } = crediting.sides.rows;
  const totals = new Float64Array(rowCount * crediting.width);
  const blocks = new BlockValues(space, crediting.sides, crediting);
  for (const [tree, plan] of plans.entries()) {
    const rule = crediting.ruleFor(tree);
    if (rule) {
      yield* blocks.add(plan, rule);
      continue;
    }
    const walk = crediting.walkFor(tree, totals);
    for (let row = 0; row < rowCount; row++) {
      walk.addRow(row);
      yield;
    }
  }
  blocks.addTo(totals);
  return totals;
}

export function explainerOf<Own extends Grove>(
  kernel: GroveKernel<Own>,
  groves: Own[],
  width: number,
): Explainer {
  return async ({ count, signals }, checkpoint) => {
    // A new object, so that the rows' planes last no longer than this call.
    const rows = { count, signals };
    const totals = new Float64Array(count * width);
    const take = (values: Float64Array): void => {
      for (let at = 0; at < totals.length; at++) totals[at] += values[at];
    };
    const tasks = groves.map((grove) => ({ grove, rows }));
    await runTasks({ kernel, tasks, milliseconds: millisecondsFor(groves, count), take }, checkpoint);
    return totals;
  };
}
