import { pValueText } from '../../protocol/wording/describe';
import type { DriftCauses } from '../../protocol/results/drift';
import {
  causesOf,
  describeChange,
  describeMoved,
  driftFacts,
  driftFormat,
} from '../../protocol/wording/drift';
import { alignColumns, factLines, plainLines, type Report } from '../output/report';

export function driftReport(result: DriftCauses): Report {
  const { mechanisms, values, standardErrors, criticalValue, significant } = result;
  return {
    result,
    text: () =>
      plainLines([
        describeChange(result),
        '',
        ...movedLines(result),
        '',
        ...causeLines(result),
        '',
        ...factLines(driftFacts(result)),
      ]),
    table: () => ({
      header: ['mechanism', 'value', 'standard_error', 'low', 'high', 'significant'],
      rows: mechanisms.map((name, at) => {
        const reach = criticalValue * standardErrors[at];
        return [
          name,
          values[at],
          standardErrors[at],
          values[at] - reach,
          values[at] + reach,
          String(significant.includes(name)),
        ];
      }),
    }),
  };
}

function movedLines(result: DriftCauses): string[] {
  const rows = result.columns
    .filter(({ moved }) => moved)
    .map(({ name, distance, pValue, change }) => [name, distance.toFixed(3), pValueText(pValue), change]);
  const table = rows.length > 0 ? alignColumns([['Column', 'Distance', 'p', 'Change'], ...rows], 'lrrl') : [];
  return [describeMoved(result), ...table];
}

function causeLines(result: DriftCauses): string[] {
  const format = driftFormat(result);
  const rows = causesOf(result).map(({ name, value, reach, isSignificant }) => [
    name,
    format(value, true),
    format(reach),
    isSignificant ? 'clear' : '',
  ]);
  return [
    `What each mechanism adds to the ${result.quantity}:`,
    ...alignColumns(
      [
        ['Mechanism', 'Share', '±', ''],
        ['Old', format(result.oldValue), '', ''],
        ...rows,
        ['New', format(result.newValue), '', ''],
      ],
      'lrrl',
    ),
  ];
}
