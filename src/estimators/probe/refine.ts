import { countBelow } from '../../math/ranks';
import { range } from '../../math/vectors';
import { type Plan, planKey, type Trials } from './trials';

/** A stencil reaches four steps to each side. */
const OFFSETS = range(9).map((step) => step - 4);
/** In the units of the costs. */
const STEPS = { first: 0.5, last: 0.001 };

/** A pattern search. Two levers move at once, since a cheaper plan often trades one change for another. */
export async function refine(trials: Trials, start: Plan): Promise<void> {
  const { levers } = trials.problem;
  const ordered = range(start.length).filter((at) => levers[start[at].lever].places);
  const seen = new Set<string>();
  const isNew = (plan: Plan): boolean => seen.size < seen.add(planKey(plan)).size;

  let step = STEPS.first;
  while (step >= STEPS.last && trials.left > 0) {
    const { plan, cost } = trials.bestLike(start)!;
    const shifts = (base: Plan, at: number): Plan[] => {
      const { lever, value } = base[at];
      const values = new Set(OFFSETS.map((offset) => shifted(levers[lever].places!, value, offset * step)));
      return [...values].map((moved) => base.with(at, { lever, value: moved }));
    };
    const around = ordered.flatMap((first) =>
      shifts(plan, first).flatMap((moved) => [
        moved,
        ...ordered.flatMap((second) => (second > first ? shifts(moved, second) : [])),
      ]),
    );
    await trials.run(around.filter((near) => trials.costOf(near) < cost && isNew(near)));
    if (trials.bestLike(start)!.cost === cost) step /= 2;
  }
}

/** The first value at least `distance` away, so that a step always gets across a gap, or else the last. */
function shifted(places: Float64Array, from: number, distance: number): number {
  const place = places[from] + distance;
  return distance < 0
    ? Math.max(0, countBelow(places, place, true) - 1)
    : Math.min(places.length - 1, countBelow(places, place));
}
