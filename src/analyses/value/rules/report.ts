import { numberFormat } from '../../../protocol/wording/describe';
import { descending } from '../../../protocol/results/ranks';
import type { RuleValuesResult, ScoredRow } from '../../../protocol/results/rule-values';
import {
  describeEvidence,
  describeStanding,
  describeTrace,
  RULE_COLUMNS,
  ruleRows,
  SETTING_COLUMNS,
  settingRows,
  votesOf,
} from '../../../protocol/wording/rule-values';
import { countOf } from '../../../protocol/words';
import { alignColumns, factLines, plainLines, plotLines, type Report } from '../../output/report';

const SHOWN_ROWS = 5;

export function rulesReport(result: RuleValuesResult): Report {
  return { result, table: () => tableOf(result), text: () => textOf(result) };
}

function tableOf({
  players,
  values,
  standardErrors,
  credit,
  statistics,
  rows,
}: RuleValuesResult): ReturnType<Report['table']> {
  if (rows) {
    return {
      header: ['row', 'label', 'pruned label', 'muted label', ...players],
      rows: rows.map(({ row, labels, scores }) => [
        row,
        ...[labels.unchanged, labels.pruned, labels.muted].map((label) => label ?? ''),
        ...(scores ?? players.map(() => '')),
      ]),
    };
  }
  const columns = { value: values, 'standard error': standardErrors, credit, ...statistics };
  return {
    header: ['rule', ...Object.keys(columns)],
    rows: descending(values).map((rule) => [
      players[rule],
      ...Object.values(columns).map((column) => column[rule] ?? ''),
    ]),
  };
}

function textOf(result: RuleValuesResult): string {
  const { players, plots, facts, worstRows, mistakes, settings } = result;
  const [trace] = mistakes.traces;
  return plainLines([
    describeStanding(result, 'rule'),
    ...alignColumns([RULE_COLUMNS, ...ruleRows(result)], 'l'),
    ...plots.flatMap(plotLines),
    '',
    'Training rows whose votes hurt most',
    describeEvidence(result),
    ...rowLines(worstRows, players),
    '',
    `Wrong predictions of ${mistakes.predictor}: ${countOf(mistakes.rows.length, 'validation row')}. Trace any with --validation-row.`,
    ...(trace ? [describeTrace(trace, players), ...rowLines(trace.neighbours, players)] : []),
    ...(settings
      ? ['', 'Settings tried', ...alignColumns([SETTING_COLUMNS, ...settingRows(result)], 'l')]
      : []),
    '',
    ...factLines(facts),
  ]);
}

function rowLines(rows: ScoredRow[], players: string[]): string[] {
  if (rows.length === 0) return [];
  const shown = rows.slice(0, SHOWN_ROWS);
  const format = numberFormat(Math.max(...shown.map(({ total }) => Math.abs(total))));
  const cells = shown.map((row) => [
    String(row.row),
    format(row.total),
    votesOf(row, players)
      .map(({ text, score }) => `${text} (${format(score, true)})`)
      .join(', '),
  ]);
  return alignColumns([['Row', 'Score', 'Votes'], ...cells], 'rrl');
}
