import { meanScore, rSquared, standardErrorOf } from '../../../math/metrics';
import { dot, mean, range, varianceOf } from '../../../math/vectors';
import { measureCalibration } from '../calibration';
import type { Context } from '../context';
import { BY_HEART } from '../overfit';
import { recalibrated } from '../recalibrate';
import { lossesOf, pickSheet, placesBut, type Sheet } from '../sheet';
import { criticalScore, meanAt } from '../statistics';
import { contrastOf } from './excess';
import { placesIn, type Rule } from './search';

/** A classifier's own probabilities allow for the loss there, as they do along any boundary between classes. */
export function isForeseen({ width }: Context, slice: Sheet): boolean {
  const foreseen =
    (1 - dot(slice.predictions, slice.predictions) / slice.rows.length) / (width === 2 ? 2 : 1);
  return width > 1 && mean(lossesOf(slice)) < 1.5 * foreseen;
}

/** The model does little better there than a die, or the mean. Along a boundary it would still tell the sides apart. */
export function isGuessing({ width }: Context, sheet: Sheet, slice: Sheet): boolean {
  const ofDie = width === 1 ? varianceOf(sheet.labels) : width === 2 ? 0.25 : 1 - 1 / width;
  return (
    slice.rows.length >= 40 &&
    mean(lossesOf(slice)) > 0.85 * ofDie &&
    rSquared(slice.labels, slice.predictions).value < 0.02
  );
}

/** The model errs in another direction there than it did in training, so it was taught something else. */
export function disagreesWithTraining(
  { labelled: { train }, width }: Context,
  slice: Sheet,
  rule: Rule,
): boolean {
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

export async function offElsewhere(
  context: Context,
  sheet: Sheet,
  inside: number[],
  ratio: number,
  gain: number,
): Promise<string | undefined> {
  const overall = measureCalibration(context, sheet);
  if (overall.share <= (gain < 0.15 ? Math.max(0.06, gain / 2) : 0.15)) return undefined;
  const outside = placesBut(sheet, inside);
  const [own, mended] = [lossesOf(sheet), lossesOf(sheet, await recalibrated(context, sheet))];
  const left = (places: number[]): number => meanAt(mended, places) / meanAt(own, places);
  // A fault of the slice alone cannot be mended for all rows without a cost to the others.
  const cost = (meanAt(mended, outside) - meanAt(own, outside)) * outside.length;
  const saving = (meanAt(own, inside) - meanAt(mended, inside)) * inside.length;
  if (left(inside) < 0.7 && cost < 0.1 * saving)
    return 'Recalibrating all predictions takes much of that away.';

  const elsewhere = measureCalibration(context, pickSheet(sheet, outside));
  const isOff = elsewhere.isSignificant && elsewhere.share > 0.7 * overall.share;
  return isOff && ratio < 6 ? 'The predictions are off elsewhere too.' : undefined;
}

/** The model knows its training rows by heart, and a second model beats it outside the slice too. */
export async function overfitElsewhere(
  context: Context,
  sheet: Sheet,
  inside: number[],
): Promise<string | undefined> {
  const { train } = context.labelled;
  if (!train) return undefined;
  const { predictions } = await context.secondOpinion(sheet);
  const outside = placesBut(sheet, inside);
  const [own, rival] = [lossesOf(sheet), lossesOf(sheet, predictions)].map((losses) =>
    meanAt(losses, outside),
  );
  return own > Math.max(BY_HEART * mean(lossesOf(train)), 1.5 * rival)
    ? 'The model does poorly on other new rows too.'
    : undefined;
}

/** The probabilities are off, and all but right once the slice is left out. */
function holdsMiscalibration(context: Context, sheet: Sheet, inside: number[]): boolean {
  const outside = pickSheet(sheet, placesBut(sheet, inside));
  const [overall, elsewhere] = [sheet, outside].map((own) => measureCalibration(context, own));
  return context.width > 1 && overall.isSignificant && elsewhere.weight < overall.weight / 3;
}

/** Why a slice may be no fault. */
export function excuseFor(
  context: Context,
  sheet: Sheet,
  rule: Rule,
  inside: number[],
  ratio: number,
): string | undefined {
  if (holdsMiscalibration(context, sheet, inside)) return undefined;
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
