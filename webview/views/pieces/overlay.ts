import { INTERVAL_WIDTH, rowFormat } from '../../../src/protocol/wording/describe';
import { CERTIFIED_RANKS } from '../../../src/protocol/results/pieces';
import { sharesOf } from '../../../src/protocol/wording/pieces-effects';
import { describePlace } from '../../../src/protocol/wording/pieces';
import { badgeOf } from '../../../src/protocol/results/ranks';
import type { RowExplanation } from '../../../src/protocol/results/results';
import type { Figure } from '../../charts/parts';
import { faded } from '../../charts/theme';
import { pictureFigure } from './canvas';
import type { Picture } from './picture';

const STRONGEST_TINT = 0.75;

/** The image in grey, so that the only colours are those of the values. Pieces that are `picked` keep their own. */
export function overlay(
  picture: Picture,
  explanation: RowExplanation | undefined,
  picked: number[],
  isPlain: boolean,
): Figure {
  const isTinted = explanation && !isPlain;
  return pictureFigure(picture, tableOf(picture, explanation), (brush, theme) => {
    brush.image(isTinted ? 'grayscale(1) contrast(0.7)' : undefined);
    (isTinted ? sharesOf(explanation) : []).forEach((share, piece) =>
      brush.tint(piece, faded(share > 0 ? theme.raises : theme.lowers, STRONGEST_TINT * Math.abs(share))),
    );
    if (!isPlain) brush.borders();
    brush.reveal(picked);
    brush.outline(picked);
    if (!isTinted) return;
    // A rank that may be noise is dark, and has a question mark.
    const { ranking, certified } = badgeOf(explanation);
    ranking
      .slice(0, CERTIFIED_RANKS)
      .forEach((piece, rank) =>
        brush.label(piece, `${rank + 1}${rank < certified ? '' : '?'}`, rank < certified),
      );
  });
}

function tableOf({ where }: Picture, explanation: RowExplanation | undefined): Figure['table'] {
  const header = ['Piece', 'Where', 'Attribution', '± (95%)', 'Left', 'Top', 'Width', 'Height'];
  if (!explanation) return { header, rows: [], format: String };
  const { values, standardErrors } = explanation;
  const format = rowFormat(explanation);
  return {
    header,
    rows: badgeOf(explanation).ranking.map((piece) => [
      where.places[piece].name,
      describePlace(where, piece),
      values[piece],
      INTERVAL_WIDTH * standardErrors[piece],
      ...where.places[piece].box,
    ]),
    format: (value, column) => (column > 3 ? String(value) : format(value, column === 2)),
  };
}
