import { INTERVAL_WIDTH } from '../../src/protocol/wording/describe';
import { type Interaction, interactionFormat, subsetName } from '../../src/protocol/results/interactions';
import type { Figure } from './parts';

/** The table behind any chart of interactions. */
export function subsetTable(interactions: Interaction[], exact: boolean): Figure['table'] {
  const format = interactionFormat(interactions);
  return {
    header: ['Features', 'Value', ...(exact ? [] : ['95% ±', 'Clear of noise'])],
    rows: interactions.map((each) => [
      subsetName(each),
      each.value,
      ...(exact ? [] : [INTERVAL_WIDTH * each.standardError, each.clear ? 'yes' : 'no']),
    ]),
    format: (value) => format(value),
  };
}
