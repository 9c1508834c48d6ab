import { byMagnitude, INTERVAL_WIDTH, isAdditive, rowFormat } from '../../src/protocol/wording/describe';
import type { RowExplanation } from '../../src/protocol/results/results';
import type { Cell, Figure } from './parts';
import { stepBars, withRestMerged } from './steps';

export interface WaterfallData {
  explanation: RowExplanation;
  features: string[];
  cells: string[];
  /** What the last step is called. */
  end?: string;
  unit: string;
}

/**
 * From the baseline down to the prediction, largest step first. Steps beyond `most` are drawn as one.
 * Values that do not add up to that distance are drawn as bars from zero, and those beyond `most` left out.
 */
export function waterfall(
  { explanation, features, cells, unit, end = 'Prediction' }: WaterfallData,
  most: number,
  isNarrow: boolean,
): Figure {
  const { values, standardErrors, baseline, prediction, exact } = explanation;
  const format = rowFormat(explanation);
  const all = byMagnitude(values).map((feature) => ({
    name: features[feature],
    detail: cells[feature],
    value: values[feature],
    reach: INTERVAL_WIDTH * standardErrors[feature],
  }));
  const isChained = isAdditive(explanation);
  const steps = (isChained ? withRestMerged(all, most, 'other feature') : all.slice(0, most)).map((step) => ({
    ...step,
    figure: format(step.value, true) + (exact ? '' : ` ± ${format(step.reach)}`),
  }));
  const chain = {
    start: baseline,
    first: { name: 'Baseline', figure: format(baseline) },
    last: { name: end, figure: format(prediction) },
  };
  const rows = all.map(({ name, detail, value, reach }) => [name, detail, value, ...(exact ? [] : [reach])]);
  const endRow = (name: string, value: number): Cell[] => [name, null, value, ...(exact ? [] : [null])];
  return {
    ...stepBars(steps, isChained ? chain : undefined, isChained ? unit : `effect on the ${unit}`, isNarrow),
    table: {
      header: ['Feature', 'Value', 'Attribution', ...(exact ? [] : ['95% ±'])],
      rows: isChained ? [endRow('Baseline', baseline), ...rows, endRow(end, prediction)] : rows,
      format: (value) => format(value),
    },
  };
}
