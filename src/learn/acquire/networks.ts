import type { PolicyName } from '../../protocol/options/acquire';
import type { Encoder } from '../network/encoder';
import { crossEntropy, dense, dropout, layerNorm, perceptron, squaredError } from '../network/layers';
import { concat, gather, slice } from '../network/operations';
import { input, type Tensor } from '../network/tensor';
import type { Weights } from '../network/weights';
import { BARRED, causalTransformer } from './attention';
import { type Grid, gridSight, tableSight } from './sight';

const TRANSFORMER = { width: 32, heads: 4, layers: 3 };
const HIDDEN = 128;

/** How many masks a row gets besides its window, so that the predictor stays fit for any set of features. */
export const SPARE_MASKS = 2;

/** What the policy sees at once. */
export interface Frame {
  featureCount: number;
  /** The steps in a window. */
  context: number;
  /** The most features that a case is given. */
  steps: number;
}

export interface Design extends Frame {
  /** How a table's columns are read, or an image's pieces. */
  encoder: Encoder | Grid;
  policy: PolicyName;
  /** 0 for a regression, whose outputs are a standardised number and the size of its error. */
  classCount: number;
  dropout: number;
}

export interface Networks {
  /** For each step of a window: the predictor's outputs, and the policy's logits of what comes next. */
  outputs: { predictions: Tensor; choices: Tensor };
  /** The predictor's loss on the windows, and on the spare masks. */
  predictorLoss: Tensor;
  spareLoss: Tensor;
  policyLoss: Tensor;
}

/** The masked predictor and the policy, on one backbone that both losses train. */
export function buildNetworks(weights: Weights, design: Design): Networks {
  const { encoder, featureCount, context, classCount } = design;
  const sight = 'terms' in encoder ? tableSight(encoder) : gridSight(weights, encoder);
  const widths = [sight.width, HIDDEN, HIDDEN];
  const backbone = perceptron(weights, 'backbone', widths, { dropout: design.dropout });
  const embed = (masks: Tensor): Tensor => dropout(backbone(sight.through(masks)).relu(), design.dropout);
  const head = dense(weights, 'predictor', HIDDEN, classCount || 2, 0.1);
  const target = input('target', [1, classCount || 1]);
  const lossOf = (scores: Tensor): Tensor =>
    classCount > 0 ? crossEntropy(scores, target) : numberLoss(scores, target);

  const masks = input('masks', [context, featureCount]);
  const states = embed(masks);
  const scores = head(states);
  const predictions =
    classCount > 0 ? scores.softmax() : concat([slice(scores, 0, 1), slice(scores, 1, 2).softplus()]);
  const policy = design.policy === 'mlp' ? quickPolicy : decisionTransformer;
  const choices = policy(weights, design, states, predictions.stopGradient()).add(masks.mul(BARRED));
  return {
    outputs: { predictions, choices },
    predictorLoss: lossOf(scores),
    spareLoss: lossOf(head(embed(input('spareMasks', [SPARE_MASKS, featureCount])))),
    policyLoss: crossEntropy(choices, input('wanted', [context, featureCount])),
  };
}

/** The second output learns the size of the first one's error, and does not pull on the first. */
function numberLoss(scores: Tensor, target: Tensor): Tensor {
  const centre = slice(scores, 0, 1);
  const miss = centre.sub(target).abs().stopGradient();
  return squaredError(centre, target).add(squaredError(slice(scores, 1, 2).softplus(), miss));
}

function quickPolicy(weights: Weights, design: Design, states: Tensor, predictions: Tensor): Tensor {
  const seen = concat([states, predictions]);
  return perceptron(weights, 'policy', [seen.width, HIDDEN, design.featureCount], { gain: 0.1 })(seen);
}

/** Each step is three tokens: the feature last measured, the prediction that followed, and the masked row. */
function decisionTransformer(weights: Weights, design: Design, states: Tensor, predictions: Tensor): Tensor {
  const { featureCount, context, steps } = design;
  const { width } = TRANSFORMER;
  const lookUp = (name: string, count: number): Tensor =>
    gather(weights.normal(`policy.${name}`, [count, width], 0.3), input(name, [context]));
  const place = lookUp('step', steps);
  const tokens = [
    lookUp('latest', featureCount),
    perceptron(weights, 'policy.prediction', [predictions.width, width, width])(predictions),
    dense(weights, 'policy.state', HIDDEN, width)(states),
  ].map((token) => token.add(place));
  const transformer = causalTransformer(weights, 'policy', TRANSFORMER);
  const read = transformer(concat(tokens).reshape([-1, 3 * context, width]));
  const atStates = slice(read.reshape([-1, context, 3 * width]), 2 * width, 3 * width);
  const normalise = layerNorm(weights, 'policy.norm', width);
  return dense(weights, 'policy.choice', width, featureCount, 0.1)(normalise(atStates));
}
