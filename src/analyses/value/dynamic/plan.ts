import { withoutPlayers } from '../../../estimators/dynamic/pivot';
import { valuesOf } from '../../../estimators/dynamic/trails';
import { norm } from '../../../math/vectors';
import { isUpdatable, UPDATE_TITLES, type UpdateName } from '../../../protocol/options/dynamic';
import type { Assignment } from '../rows/method';
import { type Edit, sidesIn, sizeOf } from './edit';
import type { State } from './state';
import { PROBES } from './updaters';

export type Plan =
  | { name: 'fresh'; reason: string }
  | { name: Exclude<UpdateName, 'fresh'>; permutations: number; refits: number };

/** Updates may let the errors grow by this factor before a fresh run is due. */
const MOST_GROWTH = 1.25;
/** An update that costs more than this share of a fresh run is not worth its history. */
const MOST_COST = 0.9;
const DELTA_SHARE = 1 / 20;
const LEAST_PERMUTATIONS = 4;
/** YN-NN's errors can be believed if this many trails get halfway before they meet a deleted row. */
const LEAST_HALFWAY = 10;

export const isGuess = (update: string): boolean => update === 'knn' || update === 'knn-plus';

export function hasDrifted({ standardErrors, origin }: State): boolean {
  return norm(standardErrors) > MOST_GROWTH * origin.error;
}

export function areTrailsLong({ deleted }: Edit, { origin }: State): boolean {
  return deleted.length === 0 || origin.permutations / 2 ** deleted.length >= LEAST_HALFWAY;
}

/** How to get from the saved values to today's. Undefined if they are today's already. */
export function planUpdate(assignment: Assignment, edit: Edit, state: State): Plan | undefined {
  const { update = 'auto' } = assignment.study.options;
  const fresh = (reason: string): Plan => ({ name: 'fresh', reason });
  if (!isUpdatable(assignment.method)) return fresh('this method is exact');
  if (update === 'fresh') return fresh('that was asked for');
  if (state.updates.some(isGuess) && !isGuess(update))
    return fresh('the saved values came from a rule of thumb');
  if (sizeOf(edit) === 0) return undefined;
  if (edit.kept.length === 0) return fresh('no saved row is left');
  const plans = possiblePlans(assignment, edit, state);
  if (update !== 'auto')
    return (
      plans.find(({ name }) => name === update) ??
      fresh(
        `${UPDATE_TITLES[update]} needs stored walks, which ${edit.batches.length > 0 ? 'an earlier update has cut up' : 'were not kept'}`,
      )
    );

  if (hasDrifted(state)) return fresh('earlier updates have let the errors grow');
  const isSound = (name: UpdateName): boolean => {
    if (name !== 'yn-nn') return name === 'delta' || name === 'pivot-s';
    if (edit.added.length > 0 || !areTrailsLong(edit, state)) return false;
    const left = withoutPlayers(edit.batches, state.rows.length, edit.deleted);
    return norm(valuesOf(left, edit.players.rows.count).standardErrors) <= MOST_GROWTH * state.origin.error;
  };
  const cheap = plans.filter(
    ({ name, refits }) => refits <= MOST_COST * state.origin.refits && isSound(name),
  );
  return (
    cheap.sort((a, b) => a.refits - b.refits).at(0) ?? fresh('an update would cost about as much, or more')
  );
}

function possiblePlans(
  assignment: Assignment,
  edit: Edit,
  { origin, updates }: State,
): Exclude<Plan, { name: 'fresh' }>[] {
  const { kept, added, deleted, batches } = edit;
  const given = assignment.study.options.updatePermutations;
  const count = kept.length + added.length;
  const few = given ?? Math.max(LEAST_PERMUTATIONS, Math.ceil(DELTA_SHARE * origin.permutations));
  const many = added.length > 0 ? (given ?? origin.permutations) : origin.permutations;
  // The first of d random places comes after 1 / (d + 1) of a walk.
  const tails = (orders: number, places: number): number => (orders * count * places) / (places + 1);
  const sides = sidesIn(edit, assignment);
  const probes = PROBES * new Set([...added, ...deleted].map((player) => sides[player])).size;
  const areWhole = batches.length > 0 && updates.every((update) => update === 'pivot-s');
  const reweighing = batches.length > 0 ? (['pivot-d', 'yn-nn'] as const) : [];
  return [
    { name: 'delta', permutations: few, refits: 2 * count * few * sizeOf(edit) },
    { name: 'knn', permutations: 0, refits: 0 },
    { name: 'knn-plus', permutations: few, refits: 2 * count * few * probes },
    ...reweighing.map((name) => ({ name, permutations: many, refits: tails(many, added.length) })),
    ...(areWhole
      ? [
          {
            name: 'pivot-s' as const,
            permutations: origin.permutations,
            refits: tails(origin.permutations, sizeOf(edit)),
          },
        ]
      : []),
  ];
}
