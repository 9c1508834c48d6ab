import { fitLogistic, fitRidge, predictLinear } from '../../learn/linear/fit';
import type { Rows } from '../../models/rows';
import type { Sheet } from './sheet';
import type { Subject } from './subject';

const LEAST_CHANCE = 1e-4;

/**
 * The predictions for `sheet` after a straight line, or Platt scaling, fitted to the labels of `teacher`. It has too
 * few parameters to learn the rows, so a fault that it takes away was one of calibration.
 */
export async function recalibrated(
  { width, checkpoint }: Subject,
  sheet: Sheet,
  teacher = sheet,
): Promise<Float64Array> {
  const scoresOf = ({ rows, predictions }: Sheet): Rows => ({
    count: rows.length,
    width,
    cells: width === 1 ? predictions : predictions.map((chance) => Math.log(chance + LEAST_CHANCE)),
  });
  const line = await (width === 1
    ? fitRidge(scoresOf(teacher), teacher.labels, { checkpoint })
    : fitLogistic(scoresOf(teacher), teacher.labels, width, { checkpoint, ridge: 1 }));
  return predictLinear(line, scoresOf(sheet));
}
