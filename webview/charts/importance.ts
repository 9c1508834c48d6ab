import { byMagnitude, INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import type { ManyRowsView } from '../../src/protocol/messages/requests';
import { type Bar, intervalBars } from './interval-bars';
import type { Figure } from './parts';

/** Each feature's mean absolute attribution, for the `most` largest. */
export function importanceBars(
  { summary, importance }: ManyRowsView,
  most: number,
  choose: (feature: number) => void,
): Figure {
  const { features, exact, unit } = summary;
  const { values, standardErrors } = importance;
  const order = byMagnitude(values);

  const format = numberFormat(values[order[0]]);
  const reachOf = (feature: number): number => INTERVAL_WIDTH * standardErrors[feature];

  const bars = order.slice(0, most).map((feature): Bar => {
    const figure = format(values[feature]);
    return {
      name: features[feature],
      figure,
      value: values[feature],
      reach: reachOf(feature),
      tone: 'neutral',
      tooltip: figure,
    };
  });
  const open = (index: number): void => choose(order[index]);

  return {
    ...intervalBars(bars, { axis: `mean |attribution| (${unit})`, bounds: { min: 0 }, choose: open }),
    table: {
      header: ['Feature', 'Mean |attribution|', ...(exact ? [] : ['95% ±'])],
      rows: order.map((feature) => [
        features[feature],
        values[feature],
        ...(exact ? [] : [reachOf(feature)]),
      ]),
      format: (value) => format(value),
      open,
    },
  };
}
