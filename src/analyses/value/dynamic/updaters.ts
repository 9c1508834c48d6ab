import { effectOf } from '../../../estimators/dynamic/delta';
import { bequeathValue, borrowValue, fitCurve } from '../../../estimators/dynamic/heuristics';
import { pivotDifferent, pivotSame, withoutPlayers } from '../../../estimators/dynamic/pivot';
import {
  type Batch,
  combine,
  randomOrders,
  type Uncertain,
  valuesOf,
  zeros,
} from '../../../estimators/dynamic/trails';
import type { RetrainingGame } from '../../../games/retraining/retraining';
import type { Random } from '../../../math/random';
import { largestMagnitude } from '../../../math/vectors';
import type { UpdateName } from '../../../protocol/options/dynamic';
import type { Assignment } from '../rows/method';
import { distancesIn, type Edit, sidesIn } from './edit';

export interface Workshop {
  assignment: Assignment;
  edit: Edit;
  /** Among the edit's players. */
  game: RetrainingGame;
  /** How many new orders to walk. */
  permutations: number;
  random: Random;
}

/** Each list has an entry for every player of the edit. */
export interface Updated extends Uncertain {
  /** The standard errors of the changes. A rule of thumb has none. */
  changeErrors?: Float64Array;
  /** The trails, if they still give the values. */
  batches: Batch[];
  /** The size that one sample can have, as far as was seen. */
  reach?: number;
}

/** KNN+ learns its curves from this many rows for each label among the edited rows. */
export const PROBES = 2;

export const UPDATERS: Record<Exclude<UpdateName, 'fresh'>, (workshop: Workshop) => Promise<Updated>> = {
  'pivot-s': async ({ assignment: { job }, edit, game, random }) =>
    fromTrails(edit, [await pivotSame(game, edit.batches[0], edit, random, job.checkpoint)]),
  'pivot-d': reweigh,
  'yn-nn': reweigh,
  delta,
  knn: (workshop) => fromNeighbours(workshop),
  'knn-plus': async (workshop) => fromNeighbours(workshop, await changesByCurves(workshop)),
};

function fromTrails(edit: Edit, batches: Batch[]): Updated {
  const count = edit.players.rows.count;
  return {
    ...valuesOf(batches, count),
    changeErrors: valuesOf(batches, count, edit.batches).standardErrors,
    batches,
    reach: largestMagnitude(batches.flat().map(({ gains }) => largestMagnitude(gains))),
  };
}

/** YN-NN for the deleted rows, and then Pivot-d for the added ones. */
async function reweigh({
  assignment: { job },
  edit,
  game,
  permutations,
  random,
}: Workshop): Promise<Updated> {
  const { kept, added, deleted } = edit;
  const left = withoutPlayers(edit.batches, kept.length + deleted.length, deleted);
  if (added.length === 0) return fromTrails(edit, left);
  const orders = randomOrders([...kept, ...added], permutations, random);
  return fromTrails(edit, await pivotDifferent(game, left, kept.length, added, orders, job.checkpoint));
}

/** One row at a time, the deleted ones first. */
async function delta({
  edit: { kept, added, deleted, before },
  game,
  permutations,
  random,
}: Workshop): Promise<Updated> {
  const steps = [
    ...deleted.map((player, at) => ({ player, sign: -1, others: () => [...kept, ...deleted.slice(at + 1)] })),
    ...added.map((player, at) => ({ player, sign: 1, others: () => [...kept, ...added.slice(0, at)] })),
  ];
  let change = zeros(game.playerCount);
  let reach = 0;
  for (const { player, sign, others } of steps) {
    const effect = await effectOf(game, player, randomOrders(others(), permutations, random));
    change = combine(change, effect, sign);
    reach = Math.max(reach, effect.reach);
  }
  return { ...combine(before, change), changeErrors: change.standardErrors, batches: [], reach };
}

/** KNN, or KNN+ if the `changes` of the kept rows are given. */
async function fromNeighbours({ assignment, edit }: Workshop, changes?: Uncertain): Promise<Updated> {
  const distancesFrom = distancesIn(edit, assignment);
  const estimate = combine(edit.before, changes ?? zeros(edit.players.rows.count));
  for (const player of changes ? [] : edit.deleted) {
    bequeathValue(estimate, player, distancesFrom(player), edit.kept);
    await assignment.job.checkpoint();
  }
  for (const player of edit.added) {
    borrowValue(estimate, player, distancesFrom(player), edit.kept);
    await assignment.job.checkpoint();
  }
  return { ...estimate, batches: [] };
}

/** Measures by Delta what a few saved rows do to the others, and takes an edited row with their label to do alike. */
async function changesByCurves({
  assignment,
  edit,
  game,
  permutations,
  random,
}: Workshop): Promise<Uncertain> {
  const { kept, added, deleted } = edit;
  const [distancesFrom, sides] = [distancesIn(edit, assignment), sidesIn(edit, assignment)];
  const [saved, edited] = [
    [...kept, ...deleted],
    [...added, ...deleted],
  ];
  const changes = zeros(game.playerCount);
  for (const side of new Set(edited.map((player) => sides[player]))) {
    const points = [];
    for (const probe of random.shuffle(saved.filter((player) => sides[player] === side)).slice(0, PROBES)) {
      const others = saved.filter((player) => player !== probe);
      const { values } = await effectOf(game, probe, randomOrders(others, permutations, random));
      const distances = distancesFrom(probe);
      points.push(
        others.map((other) => ({ side: sides[other], distance: distances[other], change: values[other] })),
      );
    }
    const all = points.flat();
    const curves = new Map(
      [...new Set(sides)].map((other) => [other, fitCurve(all.filter((point) => point.side === other))]),
    );
    for (const player of edited.filter((own) => sides[own] === side)) {
      const distances = distancesFrom(player);
      const sign = deleted.includes(player) ? -1 : 1;
      for (const row of kept) changes.values[row] += sign * (curves.get(sides[row])?.(distances[row]) ?? 0);
      await assignment.job.checkpoint();
    }
  }
  return changes;
}
