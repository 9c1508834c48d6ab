import { normalisedImportance } from '../../games/do-importance';
import {
  type ExplainResult,
  type ExplainSummary,
  type InquirySummary,
  RESULT_VERSION,
  type RowExplanation,
} from '../../protocol/results';
import { countOf } from '../../protocol/words';
import { outputNames } from '../quantity';
import type { Inquiry } from './inquiry';

/** What a run has gathered so far. */
export interface Run {
  method: ExplainSummary['method'];
  rows: RowExplanation[];
  sent: number;
  fewestBackgroundUsed: number;
  orders?: ExplainSummary['orders'];
  warnings: string[];
}

/** The feature that stands for what the causes of an observed outcome leave unexplained. */
const NOISE = '(noise)';

/** The fields that open the result of any analysis of attributions. */
export function summariseInquiry({ question, game, order, graph, rules, warnings }: Inquiry): InquirySummary {
  const { setup, scorer, output } = question;
  const { model, data, players } = setup;
  const groups = players
    .filter(({ kind }) => kind !== 'column')
    .map(({ name, slots }): [string, string[]] => [name, slots.map((slot) => data.columns[slot].name)]);
  const details = rules.details();
  return {
    schemaVersion: RESULT_VERSION,
    warnings: [...setup.warnings, ...scorer.warnings, ...warnings, ...rules.warnings()],
    model: model.name,
    data: data.table.name,
    runtime: model.runtime,
    game,
    asymmetric: order !== undefined,
    ...(graph && { graph: graph.name }),
    ...details,
    scale: question.scale,
    unit: details.outcome === undefined ? scorer.unit : 'outcome',
    ...outputNames(model),
    ...(model.outputs.length > 1 && { class: model.outputs[output] }),
    seed: question.seed,
    background: question.backgroundOrigin,
    features: players.map(({ name }) => name),
    groups: Object.fromEntries(groups),
  };
}

export function toResult(inquiry: Inquiry, run: Run): ExplainResult {
  const summary = summariseInquiry(inquiry);
  const { method, rows, orders } = run;
  const exact = rows.every((row) => row.exact);
  return {
    analysis: 'explain',
    ...summary,
    warnings: [...summary.warnings, ...run.warnings, ...shortfalls(inquiry, run)],
    features: summary.outcome === undefined ? summary.features : [...summary.features, NOISE],
    method: exact && ['sampled', 'kernel', 'permutation'].includes(method) ? 'exact' : method,
    ...(orders && { orders }),
    exact,
    converged: rows.every((row) => row.converged),
    modelRows: run.sent,
    ...(inquiry.game === 'do' && {
      normalisedImportance: normalisedImportance(rows.map(({ values }) => values)),
    }),
    rows,
  };
}

function shortfalls({ question: { background } }: Inquiry, run: Run): string[] {
  const warnings = [];
  const unsettled = run.rows.filter((row) => !row.converged);
  if (unsettled.length > 0) {
    const which = unsettled.length === 1 ? `Row ${unsettled[0].row}` : countOf(unsettled.length, 'row');
    warnings.push(
      `${which} did not converge within the budget. The intervals allow for that; raise the budget for tighter ones.`,
    );
  }
  if (run.fewestBackgroundUsed < background.count) {
    warnings.push(
      `The budget reached as few as ${run.fewestBackgroundUsed} of the ${countOf(background.count, 'background row')} ` +
        'for a row. The standard errors allow for that. Raise the budget to use them all.',
    );
  }
  return warnings;
}
