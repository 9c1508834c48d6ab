import { INTERVAL_WIDTH } from '../../src/protocol/wording/describe';
import { descending } from '../../src/protocol/results/ranks';
import type { PlayerValues } from '../../src/protocol/results/rule-values';
import { valueFormat } from '../../src/protocol/wording/rule-values';
import { type Bar, intervalBars } from './interval-bars';
import type { Figure } from './parts';

export const MOST_BARS = 24;

/** Values of rules or clients, the best first. Of too many, those at both ends are drawn. */
export function playerBars(result: PlayerValues, noun: string, unit: string): Figure {
  const { players, values, standardErrors } = result;
  const order = descending(values);
  const shown = order.filter((_, rank) => rank < MOST_BARS / 2 || rank >= order.length - MOST_BARS / 2);
  const format = valueFormat(result);
  const reachOf = (player: number): number => INTERVAL_WIDTH * standardErrors[player];
  const hasErrors = standardErrors.some((error) => error > 0);
  const bars = shown.map((player): Bar => {
    const [value, reach] = [values[player], reachOf(player)];
    const figure = format(value, true);
    return {
      name: players[player],
      figure,
      value,
      reach,
      // Harm is red.
      tone: value < 0 ? 'raises' : 'lowers',
      isNoise: Math.abs(value) <= reach,
      tooltip: hasErrors ? `${figure} ± ${format(reach)}` : figure,
    };
  });

  return {
    ...intervalBars(bars, { axis: unit, spacing: 'dense' }),
    table: {
      header: [noun, 'Value', ...(hasErrors ? ['95% ±'] : [])],
      rows: order.map((player) => [players[player], values[player], ...(hasErrors ? [reachOf(player)] : [])]),
      format: (value) => format(value),
    },
  };
}
