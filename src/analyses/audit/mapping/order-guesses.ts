import { pickColumns } from '../../../learn/columns';
import { sortPresent } from '../../../math/quantiles';
import { countBelow } from '../../../math/ranks';
import { mean, range, sum } from '../../../math/vectors';
import type { Context } from '../context';
import type { Sheet } from '../sheet';
import { largestGap, shareOf } from '../statistics';
import { canFill, type Order, swapped } from './order-search';

/** For a model of trees: the order in which its thresholds divide the columns' values best. It needs no labels. */
export async function orderByThresholds(context: Context, sheet: Sheet): Promise<Order | undefined> {
  const { model, slots: places } = context.setup;
  const slots = range(places.length);
  if (!slots.every((slot) => canFill(context, 0, slot))) return undefined;
  const structure =
    (await model.structure({
      output: model.outputs.length - 1,
      scale: context.width > 1 ? 'logit' : 'output',
    })) ?? (await model.structure({ output: model.outputs.length - 1, scale: 'output' }));
  if (!structure || structure.splits.length === 0) return undefined;

  const thresholds = structure.signals.map((): number[] => []);
  for (const { signal, threshold, members } of structure.splits)
    if (!members) thresholds[signal].push(threshold);
  const fits = slots.map(() => slots.map(() => 0));
  for (const turn of slots) {
    const order = slots.map((slot) => (slot + turn) % slots.length);
    const signals = await structure.readSignals(pickColumns(sheet.inputs, order));
    structure.signals.forEach(({ columns: [slot, ...more] }, signal) => {
      if (slot === undefined || more.length > 0 || thresholds[signal].length === 0) return;
      fits[slot][order[slot]] = 1 - spreadGap(sortPresent(thresholds[signal]), sortPresent(signals[signal]));
    });
    await context.checkpoint();
  }
  return bestFitting(context, fits);
}

/** The order in which the columns look most as they did in training. */
export function orderByLooks(context: Context, sheet: Sheet, train: Sheet): Order {
  const [before, now] = [train, sheet].map(({ columns }) => columns.map((values) => sortPresent(values)));
  return bestFitting(
    context,
    before.map((old) => now.map((own) => 1 - largestGap(old, own))),
  );
}

/** `fits` says for each slot how well each column suits it. */
function bestFitting(context: Context, fits: number[][]): Order {
  const slots = range(fits.length);
  let order = slots;
  const fitOf = (pair: number[], own: Order): number => sum(pair.map((slot) => fits[slot][own[slot]]));
  const ranked = slots
    .flatMap((slot) =>
      slots.filter((source) => canFill(context, slot, source)).map((source) => [slot, source]),
    )
    .sort(([a, b], [c, d]) => fits[c][d] - fits[a][b]);
  for (let pass = 0; pass < 3; pass++) {
    for (const [slot, source] of ranked) {
      const pair = [slot, order.indexOf(source)];
      const other = swapped(order, slot, pair[1]);
      if (fitOf(pair, other) > fitOf(pair, order) + 0.02) order = other;
    }
  }
  return order;
}

/** 0 if the thresholds are spread as the values are, and 1 if they miss them all. */
function spreadGap(thresholds: Float64Array, values: Float64Array): number {
  if (values.length === 0) return 1;
  const shares = thresholds.map((threshold) => countBelow(values, threshold, true) / values.length);
  const missing = shareOf(shares, (share) => share === 0 || share === 1);
  return (missing + 2 * mean(shares.map((share, at) => Math.abs(share - (at + 0.5) / shares.length)))) / 2;
}
