import { encode, type Encoder, learnEncoder, type Term } from '../../../learn/network/encoder';
import { perceptron } from '../../../learn/network/layers';
import type { Feeds } from '../../../learn/network/network';
import { concat, elu, logSumExp, oneHot, slice, take } from '../../../learn/network/operations';
import { input, type Tensor } from '../../../learn/network/tensor';
import { Weights } from '../../../learn/network/weights';
import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import { pickRows } from '../../../models/rows';
import type { NetworkFamily } from '../mechanism';
import type { BoundedDensity } from './bounded';
import { type Conditioner, conditionerOf, type Layout } from './conditioner';
import { logDensity, normalOf, parameterCount } from './density';
import type { Support } from './support';
import type { Team } from './team';

/** A variable that a network predicts. */
export interface Predicted {
  /** Columns of the team, in the order in which its law is given them. */
  inputs: number[];
  /** For each row, the number or the category. NaN where it has none. */
  values: Float64Array;
  /** A number has a support and one output. A category has an output for each class. */
  support?: Support;
  /** In place of a normal density or a flow. The support is then its own. */
  bounded?: BoundedDensity;
  outputs: number;
}

const DESIGNS: Record<NetworkFamily, Layout & { splines: number }> = {
  network: { depth: 2, isShared: false, splines: 0 },
  flow: { depth: 2, isShared: false, splines: 3 },
  'graph-flow': { depth: 3, isShared: true, splines: 4 },
};

const CONFOUNDER_DRAWS = 8;

/** A team's networks, and the likelihood that they give its rows (Eqs. 22 and 23 of Parafita et al.). */
export class Likelihood {
  readonly weights: Weights;
  readonly conditioner: Conditioner;
  /** Of each variable, with the hidden confounders at the values of the input `noise`. */
  readonly logDensities: Tensor;
  /** The mean negative log-likelihood of feeds with `draws` copies of each row. */
  readonly loss: Tensor;
  readonly draws: number;

  constructor(
    private readonly team: Team,
    private readonly predicted: Predicted[],
    family: NetworkFamily,
    seed: number,
  ) {
    const { width } = team.rows;
    const count = team.confounderCount;
    const design = DESIGNS[family];
    const observed = learnEncoder(
      team.rows,
      team.kinds.map((kind) => kind === 'category'),
    );
    const hidden = range(count).map((at): Term => ({
      column: width + at,
      player: width + at,
      kind: 'number',
      centre: 0,
      scale: 1,
    }));
    const requests = predicted.map(({ inputs, support, outputs }) => ({
      inputs,
      outputs: support ? parameterCount(design.splines) : outputs,
      isCategory: !support,
    }));
    this.weights = new Weights(new Random(seed));
    this.conditioner = conditionerOf(
      this.weights,
      { ...observed, terms: [...observed.terms, ...hidden] },
      requests,
      design,
    );
    this.draws = count > 0 ? CONFOUNDER_DRAWS : 1;

    const [rows, noise] = [input('rows', [width]), input('noise', [count])];
    this.logDensities = this.densitiesGiven(count > 0 ? concat([rows, noise]) : rows);
    this.loss =
      count > 0 ? this.confoundedLoss(observed, rows, noise) : this.logDensities.sum(-1).mean().neg();
  }

  /** Few draws of the confounders land where a row needs them. So a network proposes where, and weights undo that. */
  private confoundedLoss(observed: Encoder, rows: Tensor, noise: Tensor): Tensor {
    const count = this.team.confounderCount;
    const terms = encode(observed, rows).clip(-6, 6);
    const proposal = perceptron(this.weights, 'proposal', [terms.width, 32, 2 * count], {
      activation: elu,
      gain: 0,
    })(terms);
    const logScales = slice(proposal, count, 2 * count)
      .tanh()
      .mul(3);
    const confounders = slice(proposal, 0, count).add(noise.mul(logScales.exp()));
    const logWeights = noise.square().sub(confounders.square()).mul(0.5).add(logScales).sum(-1);
    const joint = this.densitiesGiven(concat([rows, confounders]))
      .sum(-1)
      .add(logWeights);
    return logSumExp(joint.reshape([-1, this.draws]))
      .mean()
      .neg()
      .add(Math.log(this.draws));
  }

  /** `draws` copies of each of the listed rows, whose noise is spread evenly over the normal distribution. */
  feeds(picks: number[], random: Random, draws = this.draws): Feeds {
    const { predicted, team } = this;
    const [values, known, logSlopes] = range(3).map(
      () => new Float32Array(picks.length * draws * predicted.length),
    );
    const noise = new Float32Array(picks.length * draws * team.confounderCount);
    picks.forEach((row, index) => {
      predicted.forEach(({ values: own, support }, variable) => {
        if (Number.isNaN(own[row])) return;
        const value = own[row] + (support ? (random.next() - 0.5) * support.grain : 0);
        const [point, logSlope] = support ? [support.toLine(value), support.logSlope(value)] : [value, 0];
        for (let copy = index * draws; copy < (index + 1) * draws; copy++) {
          const at = copy * predicted.length + variable;
          values[at] = point;
          known[at] = 1;
          logSlopes[at] = logSlope;
        }
      });
      for (let confounder = 0; confounder < team.confounderCount; confounder++) {
        random.shuffle(range(draws)).forEach((stratum, draw) => {
          noise[(index * draws + draw) * team.confounderCount + confounder] = normalOf(
            (stratum + random.next()) / draws,
          );
        });
      }
    });
    const copies = range(picks.length * draws).map((copy) => picks[Math.floor(copy / draws)]);
    return { rows: pickRows(team.rows, copies).cells, values, known, logSlopes, noise };
  }

  private densitiesGiven(rows: Tensor): Tensor {
    const { predicted } = this;
    const outputsOf = this.conditioner(rows, range(rows.width));
    const [values, known, logSlopes] = ['values', 'known', 'logSlopes'].map((name) =>
      input(name, [predicted.length]),
    );
    const numbers = range(predicted.length).filter((at) => predicted[at].support && !predicted[at].bounded);
    const others = range(predicted.length).filter((at) => !numbers.includes(at));
    const parts = others.map((at) => {
      const { bounded, outputs } = predicted[at];
      if (bounded) return bounded.logDensity(take(values, [at]), bounded.parameters(outputsOf(at)));
      const chosen = oneHot(take(values, [at]).reshape([-1]), outputs);
      return outputsOf(at).logSoftmax().mul(chosen).sum(-1, true);
    });
    if (numbers.length > 0) {
      const stacked = (tensor: Tensor): Tensor =>
        tensor.reshape([-1, tensor.width / numbers.length]).transpose();
      const densities = logDensity(stacked(take(values, numbers)), stacked(concat(numbers.map(outputsOf))));
      parts.push(densities.reshape([-1, numbers.length]));
    }
    const order = [...others, ...numbers];
    return take(
      concat(parts),
      range(order.length).map((at) => order.indexOf(at)),
    )
      .mul(known)
      .add(logSlopes);
  }
}
