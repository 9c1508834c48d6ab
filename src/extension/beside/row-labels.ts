/** What is written into a table's row, and what hovering it says. */
import {
  byMagnitude,
  describeMethod,
  describeValues,
  INTERVAL_WIDTH,
  numberFormat,
  quantityName,
  rowFormat,
} from '../../protocol/wording/describe';
import { choiceOf } from '../../protocol/options/game-choices';
import { predictionText } from '../../protocol/wording/prediction';
import type { RowView } from '../../protocol/messages/requests';
import { listOf } from '../../protocol/words';
import { escape } from './markdown';

export interface Cell {
  column: string;
  text: string;
}

export interface CellLabel {
  /** The cell that the label follows, and all the cells of its feature. */
  after: number;
  cells: number[];
  text: string;
  /** From −1 to 1: the value as a share of the row's largest. */
  share: number;
  hover: string;
}

const MOST_LISTED = 5;

export function cellLabels(view: RowView, cells: Cell[], target?: string): CellLabel[] {
  const { summary, explanation } = view;
  const largest = explanation.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const format = numberFormat(largest, largest >= 1 && largest < 10 ? 3 : 2);
  const places = new Map(cells.map(({ column }, at) => [column, at]));
  return summary.features.flatMap((name, feature) => {
    const columns = Object.hasOwn(summary.groups, name) ? summary.groups[name] : [name];
    const own = columns.flatMap((column) => places.get(column) ?? []);
    if (own.length === 0) return [];
    const value = explanation.values[feature];
    const isNothing = format(value) === format(0);
    const hover = [
      `**${escape(name)}** = ${escape(view.cells[feature])}`,
      `**${measured(view, feature)}** ${escape(`in the ${quantityName(summary, target)}`)}`,
      ...(own.length > 1 ? [escape(`For ${listOf(columns, 6)} together.`)] : []),
      basis(view),
    ];
    return {
      after: hotCell(own, cells) ?? Math.max(...own),
      cells: own,
      text: (own.length > 1 ? `${name} ` : '') + format(value, true),
      share: isNothing ? 0 : value / largest,
      hover: hover.join('\n\n'),
    };
  });
}

export function predictionLabel(view: RowView, target?: string): { text: string; hover: string } {
  const { summary, explanation, label } = view;
  const format = rowFormat(explanation);
  const text = `${quantityName({ ...summary, unit: 'probability' }, target)}: ${predictionText(view)}`;
  const strongest = byMagnitude(explanation.values)
    .slice(0, MOST_LISTED)
    .map((feature) => `| ${escape(summary.features[feature])} | ${measured(view, feature)} |`);
  const hover = [
    `**Row ${explanation.row}**, ${escape(text + (label === undefined ? '' : ` (actual: ${label})`))}`,
    escape(
      `The ${quantityName(summary, target)} is ${format(explanation.prediction)}, ` +
        `and the baseline ${format(explanation.baseline)}.`,
    ),
    ['| Feature | Attribution |', '|:--|--:|', ...strongest].join('\n'),
    basis(view),
  ];
  return { text, hover: hover.join('\n\n') };
}

/** The one cell that is set, in a one-hot set. */
function hotCell(own: number[], cells: Cell[]): number | undefined {
  const set = own.filter((at) => !/^"?(0([.,]0+)?|false)"?$/i.test(cells[at].text));
  return set.length === 1 ? set[0] : undefined;
}

function measured({ explanation }: RowView, feature: number): string {
  const format = rowFormat(explanation);
  const reach = INTERVAL_WIDTH * explanation.standardErrors[feature];
  return format(explanation.values[feature], true) + (explanation.exact ? '' : ` ± ${format(reach)}`);
}

function basis({ summary, explanation }: RowView): string {
  const sentences = [
    `${describeMethod(summary)}${explanation.exact ? '' : '; ± is a 95% interval'}.`,
    `Game: ${choiceOf(summary).title}.`,
    ...describeValues(explanation, summary.features),
  ];
  return escape(sentences.join(' '));
}
