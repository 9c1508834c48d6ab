import { InputError } from '../../../protocol/errors';
import { IMAGE_TEACHERS } from '../../../protocol/options/acquire';
import type { Options, Study } from '../../../protocol/options/options';
import { PIECES_DEFAULTS } from '../../../protocol/study/pieces-sources';
import { listOf, quote } from '../../../protocol/words';

/** Refuses what only means something for a table. */
export function checkForImages({ options, background, target, groups }: Study): void {
  const { teacher = 'auto', known, rows, backgroundSize } = options;
  const unfit = [
    (background ?? backgroundSize) !== undefined && 'a background: their mean stands for absent pieces',
    target !== undefined && 'a target: sub-folders name their classes',
    groups !== undefined && 'groups of columns',
    (known ?? rows) !== undefined &&
      'known values or rows: to follow the policy on an image, make it the data',
  ].find(Boolean);
  if (unfit) throw new InputError(`Images have no use for ${unfit}. Leave that out.`);
  if (!IMAGE_TEACHERS.includes(teacher)) {
    throw new InputError(
      `The teacher ${quote(teacher)} needs the columns of a table. For images, choose among ${listOf(IMAGE_TEACHERS, 10)}.`,
    );
  }
}

/** FastSHAP is the teacher, unless another is named. One that samples gets the least budget that `explain` gives. */
export function withImageDefaults(options: Options, pieceCount: number): Options {
  const { teacher = 'auto', budget = PIECES_DEFAULTS.budgetPerPiece * (pieceCount + 1) } = options;
  if (teacher === 'auto' || teacher === 'fastshap')
    return { ...options, teacher: 'fastshap', budget: undefined };
  return teacher === 'exact' ? options : { ...options, budget };
}
