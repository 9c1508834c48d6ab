import type { CheckResult, LearnResult } from '../../protocol/results/causal';
import { pValueText } from '../../protocol/wording/describe';
import { countOf } from '../../protocol/words';
import { alignColumns, type Report } from '../output/report';

export function learnReport(result: LearnResult): Report {
  const { added, rowsUsed } = result;
  const unsettled = added.filter((edge) => edge.unsettled).length;
  const rows = added.map(({ from, to, gain, unsettled }) => [
    from,
    '->',
    to,
    gain.toFixed(1),
    unsettled ? 'direction not settled' : '',
  ]);
  return {
    result,
    graph: result.graph,
    table: () => ({
      header: ['from', 'to', 'gain', 'unsettled'],
      rows: added.map(({ from, to, gain, unsettled }) => [from, to, gain, String(unsettled)]),
    }),
    text: () =>
      [
        `${countOf(rowsUsed, 'row')} suggest ${countOf(added.length, 'new arrow')}; the data cannot settle the direction of ${unsettled}.`,
        ...(added.length > 0 ? alignColumns([['from', '', 'to', 'BIC gain', ''], ...rows], 'lllrl') : []),
        '',
        'These are proposals: check each direction against what you know. Save them with --out NAME.dag.',
      ].join('\n'),
  };
}

export function checkReport(result: CheckResult): Report {
  const { tests, contradicted, untested, alpha } = result;
  const rows = tests
    .slice(0, contradicted)
    .map(({ pair, given, effect, adjustedPValue }) => [
      pair.join(' and '),
      given.join(', ') || 'nothing',
      effect.toFixed(2),
      pValueText(adjustedPValue),
    ]);
  return {
    result,
    table: () => ({
      header: ['first', 'second', 'given', 'effect', 'p-value', 'adjusted p-value', 'contradicted'],
      rows: tests.map((test) => [
        ...test.pair,
        test.given.join(', '),
        test.effect,
        test.pValue,
        test.adjustedPValue,
        String(test.contradicted),
      ]),
    }),
    text: () =>
      [
        `The data contradict ${contradicted || 'none'} of the ${countOf(tests.length, 'independence')} that the graph implies (alpha ${alpha}, corrected for their number).`,
        ...(contradicted > 0
          ? alignColumns([['should be independent', 'given', 'effect', 'p-value'], ...rows], 'llrr')
          : []),
        ...(contradicted > 0 ? ['Each such pair needs an edge, or a hidden common cause (<->).'] : []),
        ...(untested.length > 0 ? [`${untested.length} more could not be tested; --json says why.`] : []),
      ].join('\n'),
  };
}
