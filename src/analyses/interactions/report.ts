import { mean } from '../../math/vectors';
import { describeBackground, INTERVAL_WIDTH, quantityName } from '../../protocol/wording/describe';
import { choiceOf } from '../../protocol/options/game-choices';
import {
  describeBound,
  describeInteractionMethod,
  INDEX_CHOICES,
  type Interaction,
  interactionFormat,
  type InteractionsResult,
  noInteractionText,
  type RowInteractions,
  strongestOf,
  subsetName,
} from '../../protocol/results/interactions';
import { countOf } from '../../protocol/words';
import { alignColumns, type Report } from '../output/report';
import type { Setup } from '../setup/setup';

/** The terminal shows this many subsets of a row, and sums up more rows than this. */
const MOST_SHOWN = { subsets: 15, rows: 10 };

export function interactionsReport(result: InteractionsResult, setup: Setup): Report {
  const { rows, index, order } = result;
  const quantity = quantityName(result, setup.target?.name);
  const others = Object.keys(rows[0]?.interactions[0].others ?? {});
  function* lines(): Generator<(string | number)[]> {
    for (const { row, interactions } of rows) {
      for (const interaction of interactions) {
        const { features, clear } = interaction;
        const names = Array.from({ length: order }, (_, at) => features[at] ?? '');
        const measures = [interaction, ...Object.values(interaction.others ?? {})];
        yield [row, ...names, String(clear), ...measures.flatMap((each) => [each.value, each.standardError])];
      }
    }
  }
  return {
    result,
    table: () => ({
      header: [
        'row',
        ...Array.from({ length: order }, (_, at) => `feature ${at + 1}`),
        'clear',
        ...[index, ...others].flatMap((name) => [name, `${name} (standard error)`]),
      ],
      rows: lines(),
    }),
    text() {
      const blocks =
        rows.length > MOST_SHOWN.rows
          ? [manyRows(rows, quantity)]
          : rows.map((row) => oneRow(row, quantity, others));
      const assumed = [
        `${INDEX_CHOICES[index].title} index, up to order ${order}. ${INDEX_CHOICES[index].meaning}`,
        describeInteractionMethod(result),
        `${choiceOf(result).title} game against ${describeBackground(result)}; ${result.scale} scale.`,
        'For every subset, add --json or --out FILE.csv.',
      ];
      return [...blocks, assumed].map((block) => block.join('\n')).join('\n\n');
    },
  };
}

/** Single features are listed only if there is nothing else. */
function shownOf<Subset extends Interaction>(interactions: Subset[]): Subset[] {
  const joint = strongestOf(interactions);
  const ranked =
    joint.length > 0 ? joint : interactions.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value));
  return ranked.slice(0, MOST_SHOWN.subsets);
}

function oneRow(found: RowInteractions, quantity: string, others: string[]): string[] {
  const { row, exact, interactions, emptyStrata, bounds = [] } = found;
  const shown = shownOf(interactions).filter(({ clear }) => clear || !exact);
  const format = interactionFormat(shown, 4);
  const cells = shown.map((each) => [
    subsetName(each),
    format(each.value, true),
    exact ? '' : `± ${format(INTERVAL_WIDTH * each.standardError)}`,
    ...Object.values(each.others ?? {}).map(({ value }) => format(value, true)),
    each.clear ? '' : 'within noise',
  ]);
  const header = ['features', 'interaction', exact ? '' : '95%', ...others, ''];
  return [
    shown[0]?.clear
      ? `Row ${row}: the strongest joint effects on the ${quantity}.`
      : `Row ${row}: ${noInteractionText(exact)}`,
    ...(shown.length > 0 ? alignColumns([header, ...cells], 'l') : []),
    ...(emptyStrata > 0 ? [`${(100 * emptyStrata).toPrecision(2)}% of the strata got no coalition.`] : []),
    ...bounds.map(describeBound),
  ];
}

function manyRows(rows: RowInteractions[], quantity: string): string[] {
  const means = rows[0].interactions.map(({ features }, at) => {
    const clearRows = rows.filter(({ interactions }) => interactions[at].clear).length;
    const value = mean(rows.map(({ interactions }) => Math.abs(interactions[at].value)));
    return { features, value, standardError: 0, clear: clearRows > 0, clearRows };
  });
  const shown = shownOf(means).filter(({ clear }) => clear);
  if (shown.length === 0) return [noInteractionText(rows.every(({ exact }) => exact))];
  const format = interactionFormat(shown, 4);
  const cells = shown.map((each) => [subsetName(each), format(each.value), String(each.clearRows)]);
  return [
    `The strongest joint effects on the ${quantity}, over ${countOf(rows.length, 'row')}:`,
    ...alignColumns([['features', 'mean |interaction|', 'rows where clear'], ...cells], 'l'),
  ];
}
