import { mean, range } from '../../../math/vectors';
import { countOf } from '../../../protocol/words';
import { type Context, learningSlots } from '../context';
import type { Draft } from '../draft';
import { harmOf } from '../harm/harmful';
import { LINKS } from '../links';
import { meansPlot } from '../plots';
import { lossesOf, pickRuns, placesBut, type Sheet } from '../sheet';
import { meanAt } from '../statistics';
import { figure, lossName } from '../wording';
import { cappedLosses, expectedLosses } from './excess';
import { conditionsOf, placesIn, type Rule, searchRule } from './search';
import { judgeSlice, type Verdict } from './verdict';

export const LEAST_SLICED_ROWS = 100;
/** In a small file one half may miss the rule, so the halves change roles too. */
const MOST_FOR_TWO_TURNS = 3000;

/**
 * Some rows are hard for any model. So a slice is held against two yardsticks: other rows with like predictions,
 * and what a second model achieves in it. One half of the rows finds the rule, and the other confirms it.
 */
export async function findWeakSlices(context: Context, data: Sheet): Promise<Draft[]> {
  if (data.rows.length < LEAST_SLICED_ROWS) return [];
  const { sheet, predictions } = await context.secondOpinion(data);
  const losses = cappedLosses(sheet);
  const floor = 0.1 * mean(losses);
  const rival = cappedLosses(sheet, predictions).map((loss) => loss + floor);
  const dealt = context.random('slices').shuffle(range(losses.length));
  const halves = [dealt.slice(0, dealt.length >> 1), dealt.slice(dealt.length >> 1)];
  const turns = dealt.length <= MOST_FOR_TWO_TURNS ? [halves, halves.toReversed()] : [halves];
  const conditions = conditionsOf(context, sheet, learningSlots(context));
  const yardsticks = [expectedLosses(context, sheet, losses, []), rival, losses.map(() => 1)];
  const trial = { sheet, losses, rival, tests: turns.length * yardsticks.length };

  const found: (Verdict & { rule: Rule; fresh: number[] })[] = [];
  for (const [searched, fresh] of turns) {
    for (const expected of yardsticks) {
      const rule = await searchRule(context, sheet, conditions, searched, losses, expected);
      const verdict = rule.length > 0 && (await judgeSlice(context, trial, rule, fresh));
      if (verdict) found.push({ ...verdict, rule, fresh });
    }
  }
  const { train } = context;
  return found
    .sort((a, b) => Number(!!a.doubt) - Number(!!b.doubt) || b.focus - a.focus)
    .slice(0, 1)
    .map(({ rule, fresh, doubt, gain, cover }) => ({
      ...sliceDraft(context, data, sheet, rule, fresh, doubt),
      size: gain,
      gain,
      doubt,
      cover,
      trainRows: train && placesIn(train, rule),
      spared: sparedBy(context, rule),
    }));
}

/** The features that do no harm outside the slice. */
function sparedBy(context: Context, rule: Rule): string[] {
  const { sheet } = context.reliance;
  const outside = placesBut(sheet, placesIn(sheet, rule));
  const own = meanAt(lossesOf(sheet), outside);
  return context.setup.players
    .filter((_, player) => meanAt(harmOf(context, player).losses, outside) > own)
    .map(({ name }) => name);
}

function sliceDraft(
  context: Context,
  data: Sheet,
  sheet: Sheet,
  rule: Rule,
  fresh: number[],
  doubt?: string,
): Omit<Draft, 'size'> {
  const losses = lossesOf(sheet);
  const confirming = new Set(placesIn(sheet, rule, fresh));
  const [inside, outside] = [true, false].map((side) =>
    pickRuns(
      losses,
      fresh.filter((place) => confirming.has(place) === side),
    ),
  );
  const all = lossesOf(data);
  const rows = placesIn(data, rule)
    .sort((a, b) => all[b] - all[a])
    .map((place) => data.rows[place]);
  const text = rule.map((condition) => condition.text()).join(' and ');
  return {
    kind: 'weak-slice',
    stage: 'slice',
    severity: doubt ? 'info' : 'warning',
    columns: [...new Set(rule.map(({ slot }) => context.fields[slot].name))],
    rows,
    message:
      `Where ${text} (${countOf(rows.length, 'row')}), the ${lossName(context)} is ${figure(Number((mean(inside) / Math.max(mean(outside), 1e-4 * mean(inside))).toPrecision(2)))} times that of other rows. ` +
      (doubt ?? 'That holds on rows that were not used to find the rule.'),
    remedy:
      'Check the labels of these rows in both files, and whether training had enough of them. They may need a feature of their own.',
    evidence: meansPlot(
      {
        name: 'slice',
        title: 'Loss in the slice',
        finding: `${text}, on rows that were not used to find the rule.`,
        axes: ['rows', lossName(context)],
      },
      [
        ['in the slice', inside],
        ['elsewhere', outside],
      ],
    ),
    link: LINKS.row(context, rows[0]),
  };
}
