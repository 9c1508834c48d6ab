import { dense, perceptron } from '../network/layers';
import { concat, gather } from '../network/operations';
import { input, type Tensor } from '../network/tensor';
import type { Weights } from '../network/weights';
import { type Grid, piecesOf } from './sight';

const WIDTHS = { piece: 32, summary: 8, whole: 128 };

/**
 * FastSHAP's network for an image: a value for each piece, from the inputs `levels` and `output`, the class to explain.
 * Each piece is read alone, and then again in the light of the whole image.
 */
export function gridExplainer(weights: Weights, grid: Grid, outputCount: number, total: Tensor): Tensor {
  const { pieceCount, levelCount } = grid;
  const { piece, summary, whole } = WIDTHS;
  const asked = gather(weights.normal('asked', [outputCount, piece], 0.5), input('output', [1]));
  const alone = dense(
    weights,
    'piece',
    levelCount,
    piece,
  )(piecesOf(grid, 'levels'))
    .add(weights.normal('place', [pieceCount, piece], 0.5))
    .add(asked)
    .relu();
  const seen = concat([
    dense(weights, 'summary', piece, summary)(alone).reshape([-1, pieceCount * summary]),
    asked.reshape([-1, piece]),
    total,
  ]);
  const scene = perceptron(weights, 'scene', [seen.width, whole, whole])(seen).relu();
  const again = dense(
    weights,
    'again',
    piece,
    piece,
  )(alone)
    .add(dense(weights, 'light', whole, piece)(scene).reshape([-1, 1, piece]))
    .relu();
  const near = dense(weights, 'near', piece, 1, 0)(again).reshape([-1, pieceCount]);
  return near.add(dense(weights, 'far', whole, pieceCount, 0)(scene));
}
