import { normalisedImportance } from '../../games/do/importance';
import {
  type ExplainResult,
  type ExplainSummary,
  type InquirySummary,
  RESULT_VERSION,
  type RowExplanation,
} from '../../protocol/results/results';
import type { StandIn } from '../../protocol/results/stand-in';
import { outputNames } from '../setup/quantity';
import { describeWeighting, idleBanzhafOptions } from './banzhaf';
import type { Inquiry } from './inquiry';
import { conclude, type Opening, tallyOf } from './tally';

/** What a run has gathered so far. */
export interface Run {
  method: ExplainSummary['method'];
  rows: RowExplanation[];
  sent: number;
  fewestBackgroundUsed: number;
  orders?: ExplainSummary['orders'];
  standIns?: StandIn[];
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
    unit: details.outcome === undefined ? (rules.unit ?? scorer.unit) : 'outcome',
    ...outputNames(model),
    ...(model.outputs.length > 1 && { class: model.outputs[output] }),
    seed: question.seed,
    background: question.backgroundOrigin,
    features: players.map(({ name }) => name),
    groups: Object.fromEntries(groups),
  };
}

export function openingOf(inquiry: Inquiry, { method, standIns }: Run): Opening {
  const summary = summariseInquiry(inquiry);
  const weighting = describeWeighting(inquiry.options);
  return {
    analysis: 'explain',
    ...summary,
    warnings: [...summary.warnings, ...idleBanzhafOptions(inquiry.options)],
    features: summary.outcome === undefined ? summary.features : [...summary.features, NOISE],
    method,
    ...(weighting && { weighting }),
    ...(standIns && { standIns: [...(summary.standIns ?? []), ...standIns] }),
  };
}

export function toResult(inquiry: Inquiry, run: Run): ExplainResult {
  const { rows } = run;
  return {
    ...conclude(openingOf(inquiry, run), tallyOf(run)),
    ...(inquiry.game === 'do' && {
      normalisedImportance: normalisedImportance(rows.map(({ values }) => values)),
    }),
    rows,
  };
}
