import { columnOf } from '../../../learn/columns';
import { sortPresent } from '../../../math/quantiles';
import { listOf } from '../../../protocol/words';
import type { Context } from '../context';
import type { Draft } from '../draft';
import { LINKS } from '../links';
import { predictOrKeep } from '../reliance';
import { withSlots } from '../sheet';
import { chanceGap, largestGap } from '../statistics';
import { effectOf, effectWords, hurts, shiftPlot } from './effect';

/** Rings of changed columns in which each holds what the next one held in training. */
export function findSwaps({ data, train, setup: { slots } }: Context, changed: number[]): number[][] {
  if (!train) return [];
  const [old, now] = [train, data].map(
    ({ columns }) => new Map(changed.map((slot) => [slot, sortPresent(columns[slot])])),
  );
  const pairs = [...now].flatMap(([slot, after]) =>
    [...old]
      .filter(
        ([home, before]) =>
          slots[home].input.type === slots[slot].input.type && before.length * after.length > 0,
      )
      .map(([home, before]) => ({
        slot,
        home,
        gap: largestGap(before, after),
        chance: chanceGap(before, after, 1),
      })),
  );
  const homes = new Map<number, number>();
  for (const { slot, home, gap, chance } of pairs.sort((a, b) => a.gap - b.gap))
    if (gap < Math.max(0.1, chance) && !homes.has(slot) && ![...homes.values()].includes(home))
      homes.set(slot, home);
  return [...homes.keys()].flatMap((first) => {
    const cycle = [first];
    let next = homes.get(first);
    for (; next !== undefined && next > first; next = homes.get(next)) cycle.push(next);
    return next === first && cycle.length > 1 ? [cycle] : [];
  });
}

export async function swapDraft(context: Context, cycle: number[]): Promise<Draft | undefined> {
  const { sheet } = context.reliance;
  const homes = cycle.map((_, at) => cycle[(at + 1) % cycle.length]);
  if (cycle.some((slot) => context.setup.slots[slot].categories?.isStrict)) return undefined;
  const rows = withSlots(
    sheet,
    cycle.map((slot, at) => [homes[at], columnOf(sheet.inputs, slot)]),
  );
  const effect = effectOf(context, [await predictOrKeep(context, sheet, rows)]);
  if (hurts(effect)) return undefined;
  const columns = cycle.map((slot) => context.fields[slot].name);
  return {
    kind: 'shift',
    stage: 'shift',
    severity: effect.moved >= 0.1 ? 'error' : effect.moved >= 0.02 ? 'warning' : 'info',
    size: effect.moved,
    gain: effect.gain?.share,
    columns,
    message: `${listOf(columns, 8)} seem to be swapped: each holds what ${cycle.length > 2 ? 'the next' : 'the other'} held in training. ${effectWords(context, effect)}`,
    remedy: 'Put the values back under their own headers.',
    evidence: shiftPlot(context, cycle[0]),
    link: LINKS.drift(context, columns[0]),
  };
}
