import { labelVariance, meanScore, standardErrorOf } from '../../math/metrics';
import { quantile, sortPresent } from '../../math/quantiles';
import { mean, range, sum } from '../../math/vectors';
import { countOf } from '../../protocol/words';
import { measureCalibration } from './calibration';
import { type Context, learningSlots } from './context';
import { type Draft, figure, LINKS, lossName, meansPlot } from './draft';
import { lossesOf, pickRuns, pickSheet, placesWhere, type Sheet } from './sheet';
import { conditionsOf, placesIn, type Rule, searchRule } from './slice-search';
import { binsOf, criticalScore, groupsOf, meanAt } from './statistics';

/** How many times the loss in a slice exceeds the loss elsewhere, after allowing for what is expected in each. */
interface Excess {
  ratio: number;
  score: number;
}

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

  const drafts: Draft[] = [];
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
    const isFault =
      matters &&
      (isNew ||
        (plain.ratio >= 1.5 &&
          (isConfirmed(unexpected, context.width > 1 ? 2 : 3) || isConfirmed(avoidable, 2))));
    if (!isFault && !isConfirmed(plain, 2)) continue;
    const ratio = Math.max(unexpected.ratio, avoidable.ratio);
    const doubt = isFault
      ? (offElsewhere(context, sheet, inside, ratio) ??
        (isNew ? undefined : excuseFor(context, sheet, rule, inside, ratio)))
      : matters
        ? 'Such rows seem to be hard for any model.'
        : 'The loss is small all the same.';
    const size =
      (sum(pickRuns(losses, inside)) / sum(losses)) *
      (1 - 1 / Math.max(plain.ratio, ratio)) *
      (isFault ? 1 : 0.1);
    drafts.push({ ...sliceDraft(context, data, sheet, rule, fresh, doubt), size });
  }
  return drafts
    .sort((a, b) => Number(a.severity === 'info') - Number(b.severity === 'info') || b.size - a.size)
    .slice(0, 1);
}

/** A handful of wild rows is no slice. */
function cappedLosses(sheet: Sheet, predictions?: Float64Array): Float64Array {
  const losses = lossesOf(sheet, predictions);
  const cap = quantile(sortPresent(losses), 0.99);
  return losses.map((loss) => Math.min(loss, cap));
}

/** The loss of rows with like predictions, outside the slice. */
function expectedLosses(
  { width }: Context,
  { predictions }: Sheet,
  losses: Float64Array,
  slice: number[],
): Float64Array {
  const keys = losses.map((_, row) =>
    width === 1 ? predictions[row] : Math.max(...predictions.subarray(row * width, (row + 1) * width)),
  );
  const isInside = new Set(slice);
  const expected = new Float64Array(losses.length);
  const floor = 0.1 * mean(losses);
  let nearest = mean(losses);
  for (const places of groupsOf(binsOf(keys, 8))) {
    const outside = places.filter((place) => !isInside.has(place));
    if (outside.length >= 8) nearest = meanAt(losses, outside);
    for (const place of places) expected[place] = nearest + floor;
  }
  return expected;
}

function excessOf(losses: Float64Array, expected: Float64Array, slice: number[], places: number[]): Excess {
  const isInside = new Set(slice);
  const [inside, outside] = [true, false].map((side) => {
    const own = places.filter((place) => isInside.has(place) === side);
    const ratio = meanAt(losses, own) / meanAt(expected, own);
    const gaps = meanScore(Float64Array.from(own, (place) => losses[place] - ratio * expected[place]));
    return { ratio, count: own.length, error: standardErrorOf(gaps) / meanAt(expected, own) };
  });
  if (inside.count < 8 || outside.count < 8) return { ratio: 0, score: 0 };
  // Where the model beats the yardstick elsewhere, that does not make the slice worse.
  const usual = Math.max(outside.ratio, 0.8 * Math.min(1, mean(losses) / mean(expected)));
  const ratio = inside.ratio / usual;
  return { ratio, score: Math.log(ratio) / Math.hypot(inside.error / inside.ratio, outside.error / usual) };
}

/** The model errs in another direction there than it did in training, so it was taught something else. */
function disagreesWithTraining({ labelled: { train }, width }: Context, slice: Sheet, rule: Rule): boolean {
  const trained = train && pickSheet(train, placesIn(train, rule));
  if (!trained || trained.rows.length < 10) return false;
  return range(width).some((output) => {
    const [before, now] = [trained, slice].map(({ labels, predictions }) =>
      meanScore(
        labels.map(
          (label, row) =>
            (width === 1 ? label : Number(label === output)) - predictions[row * width + output],
        ),
      ),
    );
    return (
      Math.abs(now.value - before.value) >
      criticalScore(6 * width) * Math.hypot(standardErrorOf(before), standardErrorOf(now))
    );
  });
}

function offElsewhere(context: Context, sheet: Sheet, inside: number[], ratio: number): string | undefined {
  const isInside = new Set(inside);
  const rest = pickSheet(
    sheet,
    placesWhere(sheet, (place) => !isInside.has(place)),
  );
  const [overall, elsewhere] = [sheet, rest].map((own) => measureCalibration(context, own));
  const isOff = overall.share > 0.15 && elsewhere.isSignificant && elsewhere.share > 0.7 * overall.share;
  return isOff && ratio < 6 ? 'The predictions are off elsewhere too.' : undefined;
}

/** Why a slice may be no fault. */
function excuseFor(
  context: Context,
  sheet: Sheet,
  rule: Rule,
  inside: number[],
  ratio: number,
): string | undefined {
  const { train } = context.labelled;
  const trained = train ? placesIn(train, rule) : [];
  if (!train || trained.length < 10)
    return ratio < (context.width > 1 ? 2.5 : 4) ? 'That may be natural for such rows.' : undefined;
  const [before, now] = [contrastOf(train, trained), contrastOf(sheet, inside)];
  const [old, own] = [meanAt(lossesOf(train), trained), meanAt(lossesOf(sheet), inside)];
  return before > 0.6 * now || old > 0.7 * own
    ? 'It is much the same in training, so this is a limit of the model or its features.'
    : undefined;
}

function contrastOf(sheet: Sheet, slice: number[]): number {
  const losses = cappedLosses(sheet);
  return excessOf(
    losses,
    losses.map(() => 1),
    slice,
    range(losses.length),
  ).ratio;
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
      (doubt ?? 'That is more than such predictions should cost.'),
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
