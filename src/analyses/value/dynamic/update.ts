import type { Assignment, Valued, Valuer } from '../rows/method';

/** Every valuation of rows passes through here, so that saved values can be updated in place of a `fresh` run. */
export function updateValues(assignment: Assignment, fresh: Valuer): Promise<Valued> {
  return fresh(assignment);
}
