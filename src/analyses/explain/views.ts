import type { Table } from '../../data/table';
import type { Player } from '../../games/players/players';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { DEFAULTS, type Options } from '../../protocol/options/options';
import type { FeaturePoints, ManyRowsView, RowView } from '../../protocol/messages/requests';
import type { ExplainResult, RowExplanation } from '../../protocol/results/results';
import { featureText, shortCell } from '../setup/feature-values';
import { plottedPartners } from '../interactions/partners';
import { selectRows } from '../setup/selection';
import type { Setup } from '../setup/setup';
import { meanImportance } from './importance';
import { shortcutOf } from './explain';
import type { Inquiry } from './inquiry';

/** Explanations cut down to what a view draws. */

const MANY_ROWS = { fast: 10_000, slow: 200 };
/** These travel with every partial result and report. The others follow at the end, as a crowd. */
const MOST_PLOTTED_ROWS = 1000;

export function rowView(setup: Setup, { rows, ...summary }: ExplainResult, probability?: number): RowView {
  const [explanation] = rows;
  const { row } = explanation;
  return {
    summary,
    explanation,
    cells: summary.features.map((_, at) => featureText(setup, setup.players[at], row)),
    label: setup.target && shortCell(setup.target, row),
    probability,
    line: setup.data.table.lines?.[row],
  };
}

/** The study's rows, shuffled so that the first few are a fair sample too. */
export function shuffledRows({ rows, seed = DEFAULTS.seed }: Options, table: Table): number[] {
  return new Random(seed, 1).shuffle(selectRows(rows, table));
}

/** The rows for the Many rows tab. */
export function manyRowsOf(inquiry: Inquiry, all: boolean): number[] {
  const { options } = inquiry;
  const rows = shuffledRows(options, inquiry.question.setup.data.table);
  const isFast = shortcutOf(inquiry) !== undefined || /^(fastshap|harsanyinet)/.test(options.method ?? '');
  return all || options.rows !== undefined ? rows : rows.slice(0, isFast ? MANY_ROWS.fast : MANY_ROWS.slow);
}

export function manyRowsView(setup: Setup, result: ExplainResult, chosen: number): ManyRowsView {
  const { rows, ...summary } = result;
  const plotted = rows.slice(0, MOST_PLOTTED_ROWS);
  const importance = meanImportance(result);
  const points = range(summary.features.length).map((feature) => ({
    attributions: plotted.map(({ values }) => values[feature]),
    standardErrors: summary.exact ? undefined : plotted.map(({ standardErrors }) => standardErrors[feature]),
    ...positionsOf(setup, setup.players[feature], plotted),
  }));
  return {
    summary,
    explained: rows.length,
    chosen,
    importance,
    rows: plotted.map(({ row }) => row),
    points,
    partners: plottedPartners(points, importance),
  };
}

export function positionsOf(
  setup: Setup,
  player: Player | undefined,
  rows: RowExplanation[],
  mostLevels = Infinity,
): Pick<FeaturePoints, 'positions' | 'levels'> {
  const column = player?.slots.length === 1 ? setup.data.columns[player.slots[0]] : undefined;
  if (column?.kind === 'number') {
    return {
      positions: rows.map(({ row }) => (Number.isFinite(column.values[row]) ? column.values[row] : null)),
    };
  }
  const texts = rows.map(({ row }) => featureText(setup, player, row));
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  const levels = [...counts]
    .sort(([, a], [, b]) => b - a)
    .slice(0, mostLevels)
    .map(([text]) => text)
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  const places = new Map(levels.map((level, at) => [level, at]));
  return {
    positions: texts.map((text) => places.get(text) ?? levels.length),
    levels: counts.size > levels.length ? [...levels, '(rarer values)'] : levels,
  };
}
