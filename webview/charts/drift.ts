import { pValueText } from '../../src/protocol/wording/describe';
import type { DriftCauses, MovedColumn } from '../../src/protocol/results/drift';
import { causesOf, driftFormat } from '../../src/protocol/wording/drift';
import type { Figure } from './parts';
import { type Step, stepBars, withRestMerged } from './steps';

const MOST_STEPS = 14;
export const MOST_COLUMNS = 6;

/** From the old value to the new, largest share first. Only clear causes have a colour. */
export function changeWaterfall(result: DriftCauses, isNarrow: boolean): Figure {
  const { oldValue, newValue, quantity } = result;
  const format = driftFormat(result);
  const causes = causesOf(result);
  const all = causes.map((cause): Step => ({ ...cause, tone: cause.isSignificant ? undefined : 'muted' }));
  const steps = withRestMerged(all, MOST_STEPS, 'other mechanism').map((step) => ({
    ...step,
    figure: `${format(step.value, true)} ± ${format(step.reach)}`,
  }));
  const chain = {
    start: oldValue,
    first: { name: 'Old', figure: format(oldValue) },
    last: { name: 'New', figure: format(newValue) },
  };
  return {
    ...stepBars(steps, chain, quantity, isNarrow),
    table: {
      header: ['Mechanism', 'Share', '±', 'Clear'],
      rows: [
        ['Old', oldValue, null, null],
        ...causes.map(({ name, value, reach, isSignificant }) => [
          name,
          value,
          reach,
          isSignificant ? 'yes' : 'no',
        ]),
        ['New', newValue, null, null],
      ],
      format: (value) => format(value),
    },
  };
}

/** The columns that moved furthest. The table has all columns. */
export function movedBars(columns: MovedColumn[], isNarrow: boolean): Figure {
  const steps = columns
    .filter(({ moved }) => moved)
    .slice(0, MOST_COLUMNS)
    .map(({ name, distance, change }): Step => ({
      name,
      value: distance,
      reach: 0,
      figure: change,
      tone: 'neutral',
    }));
  return {
    ...stepBars(steps, undefined, 'distance (0 to 1)', isNarrow),
    table: {
      header: ['Column', 'Distance', 'p', 'Change'],
      rows: columns.map(({ name, distance, pValue, change }) => [name, distance, pValue, change]),
      format: (value, column) => (column === 2 ? pValueText(value) : value.toFixed(3)),
    },
  };
}
