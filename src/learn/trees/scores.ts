import type { Targets } from './histograms';
import { LOSSES, type LossName } from './losses';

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
    this.curvatures = new Float64Array(count * outputs);
    this.expected = new Float64Array(outputs);
    this.step = { outputs, weights: new Float64Array(count), weighted: new Float64Array(count * outputs) };
  }

  /** Sets the first scores, and returns their constant part. */
  start(rows: Int32Array, given?: Float64Array): Float64Array {
    const { loss, labels, weights, outputs } = this;
    const means = new Float64Array(outputs);
    const weight = rows.reduce<number>((total, row) => total + weights[row], 0);
    for (const row of rows) {
      for (let output = 0; output < outputs; output++)
        means[output] += (weights[row] / weight) * loss.target(labels[row], output);
    }
    const base = given ? new Float64Array(outputs) : loss.start(means);
    this.scores.set(given ?? this.scores.map((_, at) => base[at % outputs]));
    return base;
  }

  meanLoss(rows: Int32Array): number {
    let [total, weight] = [0, 0];
    for (const row of rows) {
      if (this.weights[row] === 0) continue;
      total += this.weights[row] * this.loss.value(this.expect(row), this.labels[row]);
      weight += this.weights[row];
    }
    return total / weight;
  }

  prepareStep(rows: Int32Array): void {
    const { loss, labels, weights, outputs, curvatures, step } = this;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const expected = this.expect(row);
      let total = 0;
      for (let output = 0; output < outputs; output++) {
        const at = row * outputs + output;
        step.weighted[at] = weights[row] * (loss.target(labels[row], output) - expected[output]);
        total += curvatures[at] = weights[row] * loss.curvature(expected[output]);
      }
      step.weights[row] = total / outputs;
    }
  }

  private expect(row: number): Float64Array {
    const { expected, outputs } = this;
    for (let output = 0; output < outputs; output++) expected[output] = this.scores[row * outputs + output];
    this.loss.expect(expected);
    return expected;
  }
}
