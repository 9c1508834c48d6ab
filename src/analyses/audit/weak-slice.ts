import { labelVariance } from '../../math/metrics';
import { mean, range, sum } from '../../math/vectors';
import { countOf } from '../../protocol/words';
import { type Context, learningSlots } from './context';
import { type Draft, figure, LINKS, lossName, meansPlot } from './draft';
import { harmOf } from './harmful';
import { lossesOf, pickRuns, pickSheet, placesWhere, type Sheet } from './sheet';
import { disagreesWithTraining, excuseFor, isForeseen, isGuessing, offElsewhere } from './slice-doubts';
import { cappedLosses, type Excess, excessOf, expectedLosses } from './slice-excess';
import { conditionsOf, placesIn, type Rule, scanScore, searchRule } from './slice-search';
import { criticalScore, meanAt } from './statistics';

export const LEAST_SLICED_ROWS = 100;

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
  const [searched, fresh] = [dealt.slice(0, dealt.length >> 1), dealt.slice(dealt.length >> 1)];
  const conditions = conditionsOf(context, sheet, learningSlots(context));

  const drafts: (Draft & { focus: number })[] = [];
  const yardsticks = [expectedLosses(context, sheet, losses, []), rival, losses.map(() => 1)];
  for (const expected of yardsticks) {
    const rule = await searchRule(context, sheet, conditions, searched, losses, expected);
    if (rule.length === 0) continue;
    const inside = placesIn(sheet, rule);
    const [plain, unexpected, avoidable] = [
      yardsticks[2],
      expectedLosses(context, sheet, losses, inside),
      rival,
    ].map((own) => excessOf(losses, own, inside, fresh));
    const isConfirmed = ({ ratio, score }: Excess, least: number): boolean =>
      ratio >= least && score > criticalScore(yardsticks.length);
    const isNew =
      plain.ratio >= 1.3 &&
      isConfirmed(avoidable, 1.3) &&
      disagreesWithTraining(context, pickSheet(sheet, placesIn(sheet, rule, fresh)), rule);
    // A large share of next to no loss does not matter.
    const matters =
      sum(pickRuns(losses, inside)) > 0.03 * labelVariance(sheet.labels, context.width).value * losses.length;
    const slice = pickSheet(sheet, inside);
    const isSurprising = isConfirmed(unexpected, context.width > 1 ? 2 : 3) && !isForeseen(context, slice);
    const isBlind = isConfirmed(plain, 3) && isGuessing(context, slice);
    const isFault =
      matters && (isNew || isBlind || (plain.ratio >= 1.5 && (isSurprising || isConfirmed(avoidable, 2))));
    if (!isFault && !isConfirmed(plain, 2)) continue;
    const ratio = Math.max(unexpected.ratio, avoidable.ratio);
    const doubt = isFault
      ? ((await offElsewhere(context, sheet, inside, ratio)) ??
        (isNew || isBlind ? undefined : excuseFor(context, sheet, rule, inside, ratio)))
      : matters
        ? 'Such rows seem to be hard for any model.'
        : 'The loss is small all the same.';
    const [share, cover] = [sum(pickRuns(losses, inside)) / sum(losses), inside.length / losses.length];
    const size = share * (1 - 1 / Math.max(plain.ratio, ratio)) * (isFault ? 1 : 0.1);
    const draft = sliceDraft(context, data, sheet, rule, fresh, doubt);
    drafts.push({
      ...draft,
      size,
      cover,
      spared: sparedBy(context, rule),
      focus: doubt ? scanScore(share, cover, 1) : share * (1 - 1 / ratio),
    });
  }
  // A fault goes by the loss beyond the yardsticks. Otherwise the densest rule wins, as a loose one holds as much.
  return drafts
    .sort((a, b) => Number(a.severity === 'info') - Number(b.severity === 'info') || b.focus - a.focus)
    .slice(0, 1);
}

/** The features that do no harm outside the slice. */
function sparedBy(context: Context, rule: Rule): string[] {
  const { sheet } = context.reliance;
  const inside = new Set(placesIn(sheet, rule));
  const outside = placesWhere(sheet, (place) => !inside.has(place));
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
