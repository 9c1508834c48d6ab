import { INTERVAL_WIDTH } from '../../src/protocol/wording/describe';
import {
  interactionFormat,
  type InteractionsView,
  measuredText,
  subsetName,
} from '../../src/protocol/results/interactions';
import { type Bar, intervalBars } from './interval-bars';
import type { Figure } from './parts';
import { subsetTable } from './subset-table';

const MOST_BARS = 8;

/** The strongest subsets of any size from two, with their intervals. */
export function strongestBars({ strongest, summary: { exact, unit, order } }: InteractionsView): Figure {
  const shown = strongest.filter(({ clear }) => clear || !exact).slice(0, MOST_BARS);
  const format = interactionFormat(shown);
  const bars = shown.map((subset): Bar => ({
    name: subsetName(subset),
    figure: format(subset.value, true),
    value: subset.value,
    reach: INTERVAL_WIDTH * subset.standardError,
    tone: subset.value < 0 ? 'lowers' : 'raises',
    isNoise: !subset.clear,
    tooltip: measuredText(subset, format),
  }));
  return {
    // Three names do not fit beside a bar.
    ...intervalBars(bars, { axis: `interaction (${unit})`, spacing: order > 2 ? 'stacked' : 'usual' }),
    table: subsetTable(strongest, exact),
  };
}
