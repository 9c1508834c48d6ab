import { largestMagnitude } from '../../math/vectors';
import type { SignificanceResult } from '../../protocol/results/causal';
import { numberFormat, pValueText, significanceRows } from '../../protocol/wording/describe';
import { countOf } from '../../protocol/words';
import { alignColumns, type Report } from '../output/report';

export function significanceReport(result: SignificanceResult): Report {
  const { tests, rowsUsed, family, mediation } = result;
  const rows = significanceRows(result);
  return {
    result,
    table: () => ({
      header: ['feature', 'statistic', 'likelihood p-value', 'permutation p-value'],
      rows: tests.map((test) => [
        test.feature,
        test.statistic,
        test.likelihoodPValue,
        test.permutationPValue,
      ]),
    }),
    text: () =>
      [
        `Do a feature's attributions say anything of the target that the others' do not? (${countOf(rowsUsed, 'row')}, ${family})`,
        ...alignColumns([['feature', 'likelihood ratio', 'matched permutation'], ...rows], 'lrr'),
        'The p-values are not corrected for their number.',
        ...(mediation ? mediationLines(mediation) : []),
      ].join('\n'),
  };
}

function mediationLines({
  cause,
  mediator,
  levels,
  pValue,
}: NonNullable<SignificanceResult['mediation']>): string[] {
  const format = numberFormat(largestMagnitude(levels.flatMap(({ quartiles }) => quartiles)));
  const rows = levels.map(({ name, rows: count, quartiles }) => [
    name,
    String(count),
    ...quartiles.slice(1, 4).map((value) => format(value)),
  ]);
  return [
    '',
    `Attributions of ${cause} by ${mediator} (Kruskal-Wallis p-value ${pValueText(pValue)}):`,
    ...alignColumns([[mediator, 'rows', '25%', 'median', '75%'], ...rows], 'l'),
  ];
}
