import { byMagnitude, INTERVAL_WIDTH, rowFormat } from '../../src/protocol/wording/describe';
import type { GpView } from '../../src/protocol/results/gp';
import { alignedPercent } from '../../src/protocol/words';
import { type Bar, intervalBars } from './interval-bars';
import type { Figure } from './parts';

/** A row's `most` largest attributions with their credible intervals. A bar whose interval holds zero is pale. */
export function credibleBars({ summary: { features, unit }, focus }: GpView, most: number): Figure {
  const { values, standardErrors, belief } = focus;
  const order = byMagnitude(values);
  const format = rowFormat(focus);
  const bars = order.slice(0, most).map((feature): Bar => {
    const [value, reach] = [values[feature], INTERVAL_WIDTH * standardErrors[feature]];
    const figure = format(value, true);
    return {
      name: features[feature],
      figure,
      value,
      reach,
      tone: value < 0 ? 'lowers' : 'raises',
      isNoise: Math.abs(value) <= reach,
      tooltip: [
        `${figure} ± ${format(reach)}`,
        `Above zero with a chance of ${alignedPercent(belief.positive[feature])}`,
      ],
    };
  });
  const bounds = {
    min: Math.min(0, ...bars.map(({ value, reach }) => 1.04 * (value - reach))),
    max: Math.max(0, ...bars.map(({ value, reach }) => 1.04 * (value + reach))),
  };
  const errors = [standardErrors, belief.processErrors, belief.samplingErrors];
  return {
    ...intervalBars(bars, { axis: `attribution (${unit})`, bounds }),
    table: {
      header: ['Feature', 'Attribution', '95% ±', 'From the fit', 'From sampling', 'Above 0'],
      rows: order.map((feature) => [
        features[feature],
        values[feature],
        ...errors.map((part) => INTERVAL_WIDTH * part[feature]),
        belief.positive[feature],
      ]),
      format: (value, column) => (column === 5 ? alignedPercent(value) : format(value, column === 1)),
    },
  };
}
