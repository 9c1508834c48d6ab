import { describeBackground } from '../../../protocol/wording/describe';
import type { ComparisonResult } from '../../../protocol/results/probe';
import {
  comparisonMethod,
  comparisonSentences,
  gapPlot,
  sidesTable,
  worstTable,
  worstTitle,
} from '../../../protocol/wording/comparison';
import { alignColumns, plainLines, plotLines, type Report } from '../../output/report';

export function comparisonReport(result: ComparisonResult, target: string | undefined): Report {
  const { features, values, standardErrors, baselineGap } = result;
  const worst = worstTable(result);
  return {
    result,
    table: () => ({
      header: ['feature', 'share of the gap', 'standard error'],
      rows: [
        ...features.map((name, at) => [name, values[at], standardErrors[at]]),
        ...(baselineGap ? [['(baseline)', baselineGap.value, baselineGap.standardError]] : []),
      ],
    }),
    text: () =>
      plainLines([
        ...comparisonSentences(result, target),
        '',
        ...alignColumns(sidesTable(result, target), 'l'),
        ...plotLines(gapPlot(result, target)),
        ...(worst.length > 1 ? ['', worstTitle(result, target), ...alignColumns(worst, 'l')] : []),
        '',
        comparisonMethod(result),
        `Marginal values against ${describeBackground(result)}.`,
      ]),
  };
}
