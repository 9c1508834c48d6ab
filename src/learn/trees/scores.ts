import { sigmoid } from '../../math/logistic';
import type { Targets } from './histograms';
import { curvatureOf, LOSSES, type LossName } from './losses';

/** A fall in the held-out loss by less than this share of its first value does not count as doing better. */
export const LEAST_PROGRESS = 1e-5;

/** The running scores of all rows, and the step that would improve them. */
export class Scores {
  readonly scores: Float64Array;
  readonly weights: Float64Array;
  readonly step: Targets;
  private readonly loss;
  readonly outputs: number;
  readonly curvatures: Float64Array;
  private readonly expected: Float64Array;

  constructor(
    private readonly labels: Float64Array,
    { loss, classCount, weights }: { loss: LossName; classCount?: number; weights?: Float64Array },
  ) {
    const count = labels.length;
    const outputs = loss === 'softmax' ? (classCount ?? 1 + labels.reduce((a, b) => (b > a ? b : a), 0)) : 1;
    this.loss = LOSSES[loss];
    this.outputs = outputs;
    this.weights = weights ?? new Float64Array(count).fill(1);
    this.scores = new Float64Array(count * outputs);
    this.expected = new Float64Array(outputs);
    this.step = { outputs, weights: new Float64Array(count), weighted: new Float64Array(count * outputs) };
    this.curvatures = outputs === 1 ? this.step.weights : new Float64Array(count * outputs);
  }

  /** Sets the first scores, and returns their constant part. */
  start(rows: Int32Array, given?: Float64Array): Float64Array {
    const { outputs } = this;
    const base = given ? new Float64Array(outputs) : this.loss.start(this.meanTargets(rows));
    this.scores.set(given ?? this.scores.map((_, at) => base[at % outputs]));
    return base;
  }

  meanLoss(rows: Int32Array): number {
    const { loss, labels, weights } = this;
    let total = 0;
    let weight = 0;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (weights[row] === 0) continue;
      total += weights[row] * loss.value(this.expect(row), labels[row]);
      weight += weights[row];
    }
    return total / weight;
  }

  /** Each loss has a loop of its own, since a call for each row would take longer than its arithmetic. */
  prepareStep(rows: Int32Array): void {
    if (this.loss === LOSSES.squared) this.prepareSquared(rows);
    else if (this.loss === LOSSES.logistic) this.prepareLogistic(rows);
    else this.prepareSoftmax(rows);
  }

  private prepareSquared(rows: Int32Array): void {
    const { labels, weights, scores, curvatures } = this;
    const { weighted } = this.step;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      weighted[row] = weights[row] * (labels[row] - scores[row]);
      curvatures[row] = weights[row];
    }
  }

  private prepareLogistic(rows: Int32Array): void {
    const { labels, weights, scores, curvatures } = this;
    const { weighted } = this.step;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const chance = sigmoid(scores[row]);
      weighted[row] = weights[row] * (labels[row] - chance);
      curvatures[row] = weights[row] * curvatureOf(chance);
    }
  }

  private prepareSoftmax(rows: Int32Array): void {
    const { labels, weights, outputs, curvatures, step } = this;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const chances = this.expect(row);
      let total = 0;
      for (let output = 0; output < outputs; output++) {
        const at = row * outputs + output;
        step.weighted[at] = weights[row] * (Number(labels[row] === output) - chances[output]);
        total += curvatures[at] = weights[row] * curvatureOf(chances[output]);
      }
      step.weights[row] = total / outputs;
    }
  }

  private meanTargets(rows: Int32Array): Float64Array {
    const { loss, labels, weights, outputs } = this;
    const means = new Float64Array(outputs);
    const weight = rows.reduce<number>((total, row) => total + weights[row], 0);
    for (const row of rows) {
      for (let output = 0; output < outputs; output++)
        means[output] += (weights[row] / weight) * loss.target(labels[row], output);
    }
    return means;
  }

  private expect(row: number): Float64Array {
    const { expected, outputs } = this;
    for (let output = 0; output < outputs; output++) expected[output] = this.scores[row * outputs + output];
    this.loss.expect(expected);
    return expected;
  }
}
