import { encode, type Encoder, maskTerms } from '../network/encoder';
import { dense } from '../network/layers';
import { concat } from '../network/operations';
import { input, type Tensor } from '../network/tensor';
import type { Weights } from '../network/weights';

/** How the input `rows` is read. `through` takes masks [rows, steps, features], and passes nothing that they hide. */
export interface Sight {
  width: number;
  through: (masks: Tensor) => Tensor;
}

/** An image as a row: one piece after another, each with `levelCount` colour levels from 0 to 1. */
export interface Grid {
  pieceCount: number;
  levelCount: number;
}

/** The numbers that a piece keeps to itself, and those that are pooled over the known pieces. */
const WIDTHS = { own: 8, pooled: 64 };

export function tableSight(encoder: Encoder): Sight {
  const terms = encode(encoder, input('rows', [encoder.columnCount])).reshape([-1, 1, encoder.terms.length]);
  return {
    width: encoder.terms.length + encoder.playerCount,
    through: (masks) => maskTerms(encoder, terms, masks),
  };
}

/** The input `name` as [rows, pieces, levels], spread about 0. */
export function piecesOf({ pieceCount, levelCount }: Grid, name: string): Tensor {
  return input(name, [pieceCount * levelCount])
    .sub(0.5)
    .mul(3)
    .reshape([-1, pieceCount, levelCount]);
}

/** The same layers read every piece, so a pattern that is learned in one place is known in all. */
export function gridSight(weights: Weights, grid: Grid): Sight {
  const { pieceCount, levelCount } = grid;
  const { own, pooled } = WIDTHS;
  const pieces = piecesOf(grid, 'rows');
  const summaries = dense(weights, 'sight.own', levelCount, own)(pieces).reshape([-1, 1, pieceCount, own]);
  const patterns = dense(
    weights,
    'sight.pooled',
    levelCount,
    pooled,
  )(pieces)
    .add(weights.normal('sight.place', [pieceCount, pooled], 0.3))
    .relu();
  return {
    width: pieceCount * own + pooled + pieceCount,
    through(masks) {
      const steps = masks.shape[1];
      const known = summaries.mul(masks.reshape([-1, steps, pieceCount, 1]));
      const pool = masks.matmul(patterns).div(masks.sum(-1, true).add(1));
      return concat([known.reshape([-1, steps, pieceCount * own]), pool, masks]);
    },
  };
}
