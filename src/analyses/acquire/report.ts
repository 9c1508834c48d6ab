import { type AcquisitionResult, type Advice, ORDER_NAMES } from '../../protocol/results/acquire';
import { acquisitionPlots, stoppingTable } from '../../protocol/wording/acquire-plots';
import {
  acquisitionFacts,
  acquisitionSentence,
  adviceSentence,
  caseTable,
  wholeImageSentence,
} from '../../protocol/wording/acquire';
import { alignColumns, factLines, plainLines, plotLines, type Report } from '../output/report';

const MOST_CASES = 10;

export function acquisitionReport(result: AcquisitionResult): Report {
  return { result, text: () => plainLines(linesOf(result)), table: () => tableOf(result) };
}

/** Whoever asks about cases gets those, and of the policy only how good it is. */
function linesOf(result: AcquisitionResult): string[] {
  const { cases } = result;
  const facts = factLines(acquisitionFacts(result));
  if (cases.length > 0) {
    return [
      ...cases.slice(0, MOST_CASES).flatMap((advice) => [...caseLines(advice, result), '']),
      ...(cases.length > MOST_CASES ? [`Add --json or --out for all ${cases.length} cases.`, ''] : []),
      acquisitionSentence(result),
      facts[0],
    ];
  }
  const { title, header, rows } = stoppingTable(result);
  return [
    acquisitionSentence(result),
    ...acquisitionPlots(result).flatMap(plotLines),
    '',
    title,
    ...alignColumns([header, ...rows], 'l'),
    '',
    ...facts,
  ];
}

function caseLines(advice: Advice, result: AcquisitionResult): string[] {
  const { header, rows } = caseTable(advice, result);
  const others = advice.next.slice(1).map(({ feature }) => feature);
  return [
    `${advice.row === undefined ? '' : `Row ${advice.row}. `}${adviceSentence(advice, result)}`,
    ...(result.image ? [wholeImageSentence(result)] : []),
    ...(others.length > 0 && !advice.stop ? [`Failing that: ${others.join(', then ')}.`] : []),
    ...alignColumns([header, ...rows], 'll'),
  ];
}

/** Each step of each case or, without any, the curves. */
function tableOf({ cases, classes, byFeatures }: AcquisitionResult): ReturnType<Report['table']> {
  if (cases.length > 0) {
    return {
      header: [
        'row',
        'step',
        'feature',
        'value',
        'cost',
        'confidence',
        ...(classes ?? ['prediction', 'reach']),
      ],
      rows: cases.flatMap(({ row = '', steps, next, stop }) => [
        ...steps.map(({ feature, value, cost, confidence, prediction, reach = [] }, at) =>
          [row, at + 1, feature, value, cost, confidence, prediction, reach].flat(),
        ),
        ...(stop ? [] : [[row, 'next', next[0].feature]]),
      ]),
    };
  }
  return {
    header: ['features', ...ORDER_NAMES.flatMap((name) => [name, `${name} standard error`])],
    rows: byFeatures.budgets.map((budget, at) => [
      budget,
      ...ORDER_NAMES.map((name) => byFeatures.scores[name][at]).flatMap(({ value, standardError }) => [
        value,
        standardError,
      ]),
    ]),
  };
}
