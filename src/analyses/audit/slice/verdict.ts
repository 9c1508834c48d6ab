import { labelVariance } from '../../../math/metrics';
import { range, sum } from '../../../math/vectors';
import type { Context } from '../context';
import { pickRuns, pickSheet, type Sheet } from '../sheet';
import { criticalScore } from '../statistics';
import {
  disagreesWithTraining,
  excuseFor,
  isForeseen,
  isGuessing,
  offElsewhere,
  overfitElsewhere,
} from './doubts';
import { type Excess, excessOf, expectedLosses } from './excess';
import { placesIn, type Rule, scanScore } from './search';

/** What every rule is tried on. */
export interface Trial {
  sheet: Sheet;
  losses: Float64Array;
  /** The losses of a second model. */
  rival: Float64Array;
  /** How many rules are tried. */
  tests: number;
}

export interface Verdict {
  /** Why the slice may be no fault. */
  doubt?: string;
  /** The share of the loss that would go if the slice were like other rows. */
  gain: number;
  /** Its share of the rows. */
  cover: number;
  /** Larger for the better of two rules. */
  focus: number;
}

/** Undefined unless the rule holds on the `fresh` rows. */
export async function judgeSlice(
  context: Context,
  { sheet, losses, rival, tests }: Trial,
  rule: Rule,
  fresh: number[],
): Promise<Verdict | undefined> {
  const { width } = context;
  const inside = placesIn(sheet, rule);
  const slice = pickSheet(sheet, inside);
  const yardsticks = [losses.map(() => 1), expectedLosses(context, sheet, losses, inside), rival];
  const [plain, unexpected, avoidable] = yardsticks.map((own) => excessOf(losses, own, inside, fresh));
  const isConfirmed = ({ ratio, score }: Excess, least: number): boolean =>
    ratio >= least && score > criticalScore(tests);
  const isNew =
    plain.ratio >= 1.3 &&
    isConfirmed(avoidable, 1.3) &&
    disagreesWithTraining(context, pickSheet(sheet, placesIn(sheet, rule, fresh)), rule);
  const loss = sum(pickRuns(losses, inside));
  // A large share of next to no loss does not matter.
  const matters = loss > 0.03 * labelVariance(sheet.labels, width).value * losses.length;
  const isSurprising = isConfirmed(unexpected, width > 1 ? 2 : 3) && !isForeseen(context, slice);
  const isBlind =
    (width > 1
      ? isConfirmed(plain, 3)
      : isConfirmed(plain, 2) && isConfirmed(unexpected, 2) && avoidable.ratio < 1.3) &&
    isGuessing(context, sheet, slice);
  const isFault =
    matters && (isNew || isBlind || (plain.ratio >= 1.5 && (isSurprising || isConfirmed(avoidable, 2))));
  // The Brier score is bounded, so a classifier that errs often anyway cannot be twice as bad.
  const least = width > 1 && !isForeseen(context, slice) ? 1.5 : 2;
  if (!isFault && !isConfirmed(plain, least)) return undefined;

  // Once a rule is confirmed, all rows say better how much it holds.
  const [contrast, ...beyond] = yardsticks.map(
    (own) => excessOf(losses, own, inside, range(losses.length)).ratio,
  );
  const ratio = Math.max(...beyond);
  const [share, cover] = [loss / sum(losses), inside.length / losses.length];
  const gain = share * (1 - 1 / Math.max(contrast, ratio));
  const doubt = isFault
    ? ((await offElsewhere(context, sheet, inside, ratio, gain)) ??
      (await overfitElsewhere(context, sheet, inside)) ??
      (isNew || isBlind ? undefined : excuseFor(context, sheet, rule, inside, ratio)))
    : matters
      ? 'Such rows seem to be hard for any model.'
      : 'The loss is small all the same.';
  return {
    doubt,
    gain,
    cover,
    // A loose rule holds as much loss as a tight one, so density counts too. A fault is held against the yardsticks.
    focus: scanScore(share, doubt ? cover : share / (share + ratio * (1 - share)), 1),
  };
}
