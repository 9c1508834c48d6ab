import { NEIGHBOURS } from '../../../estimators/dynamic/heuristics';
import { ordersNeeded } from '../../../estimators/dynamic/trails';
import { largestMagnitude, norm } from '../../../math/vectors';
import { INTERVAL_WIDTH, numberFormat } from '../../../protocol/wording/describe';
import { UPDATE_TITLES, type UpdateName } from '../../../protocol/options/dynamic';
import type { Options } from '../../../protocol/options/options';
import { RANK_DEFAULTS } from '../../../protocol/options/rank';
import { countOf, percent } from '../../../protocol/words';
import type { Assignment } from '../rows/method';
import type { Edit } from './edit';
import { isGuess } from './plan';
import type { State } from './state';

const short = (value: number): string => numberFormat(value, 2)(value);

export function describeEdit({ added, deleted }: Edit): string {
  const parts = Object.entries({ added, deleted }).filter(([, rows]) => rows.length > 0);
  return `Since the last run: ${parts.map(([verb, rows]) => `${countOf(rows.length, 'row')} ${verb}`).join(' and ')}${parts.length > 1 ? ' (a changed row is one of each)' : ''}.`;
}

/** YN-NN only deletes and Pivot-d only adds, so each stands in for the other. */
export function titleOf(name: UpdateName, { added, deleted }: Edit): string {
  if (name !== 'yn-nn' && name !== 'pivot-d') return UPDATE_TITLES[name];
  return [...(deleted.length > 0 ? ['YN-NN'] : []), ...(added.length > 0 ? ['Pivot-d'] : [])].join(' and ');
}

export function describeHistory({ updates, origin, standardErrors }: State): string {
  if (updates.length === 0) return 'None since that run.';
  const growth =
    origin.error > 0
      ? ` The errors combine that run's with those of the updates, and are ${(norm(standardErrors) / origin.error).toFixed(2)} times as large.`
      : '';
  return `${countOf(updates.length, 'update')} since that run.${growth}`;
}

export const GUESS_WARNING = `KNN and KNN+ are rules of thumb: an added row gets the mean value of its ${NEIGHBOURS} nearest, whatever its label, and the intervals do not cover their error.`;

export function describeMismatch(
  differences: string[],
  { valuation: { training, validation } }: Assignment,
): string {
  const isHeldOut = differences.includes('validation rows') && training.table === validation.table;
  const remedy = isHeldOut
    ? ' An edit can change which rows are held out; a validation file keeps them fixed.'
    : '';
  return `The saved values were replaced by a fresh run, because these changed: ${differences.join(', ')}.${remedy}`;
}

/** Zhang et al.'s Theorems 1, 2 and 4. By default the error to bound is the typical interval of the values. */
export function boundFor(
  name: UpdateName,
  { reach, permutations }: { reach: number; permutations: number },
  standardErrors: Float64Array,
  { alpha = RANK_DEFAULTS.alpha, boundError }: Options,
): { fact: string; bound: object } | undefined {
  const error = boundError ?? (INTERVAL_WIDTH * norm(standardErrors)) / Math.sqrt(standardErrors.length);
  if (error === 0 || reach === 0) return undefined;
  const needed = ordersNeeded(reach, error, alpha);
  const subject = name === 'delta' ? 'the change that one edited row makes to a value' : 'a value';
  return {
    bound: { error, alpha, reach, permutations: needed },
    fact: `To keep ${subject} within ${short(error)} with ${percent(1 - alpha)} confidence, Hoeffding's bound asks for ${countOf(needed, 'order')}, if no sample exceeds the ${short(reach)} seen. This used ${permutations.toLocaleString('en-US')}.`,
  };
}

/**
 * Zhang et al.'s Theorem 3: a mean of τ samples with the deviation σ is expected to miss by at most σ / √τ, which
 * is its standard error. `errors` are those of what the update sampled.
 */
export function rateFor(
  name: UpdateName,
  errors: Float64Array,
  permutations: number,
): { fact: string; rate: object } | undefined {
  const expectedError = largestMagnitude(errors);
  if (isGuess(name) || expectedError === 0) return undefined;
  const deviation = expectedError * Math.sqrt(permutations);
  const subject = name === 'delta' ? "a kept row's change" : 'a value';
  const stored = name === 'delta' ? '' : ', if the fresh run grows in step';
  return {
    rate: { deviation, expectedError },
    fact: `The expected error of ${subject} is at most ${short(deviation)} / √orders${stored}: ${short(expectedError)} with these ${permutations.toLocaleString('en-US')}. Four times as many halve it.`,
  };
}
