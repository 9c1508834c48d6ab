import { continueByBoosting } from '../../../estimators/warm-start/boost';
import { type Continuer, MOST_ROUNDS } from '../../../estimators/warm-start/descent';
import {
  continueByKernel,
  continueByOneStep,
  continueToStoppingTime,
} from '../../../estimators/warm-start/kernel';
import { masked } from '../../../estimators/warm-start/masks';
import { type Refit, Refitter } from '../../../estimators/warm-start/refitter';
import { difference, type Score, standardErrorOf } from '../../../math/metrics';
import { mean, range } from '../../../math/vectors';
import { pickRows } from '../../../models/rows';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { DEFAULTS } from '../../../protocol/options/options';
import { type RefitMethod, WARM_START_DEFAULTS } from '../../../protocol/options/warm-start';
import { countOf } from '../../../protocol/words';
import type { Assignment } from '../method';
import { describeSplits, seenRowWarnings } from '../splits';
import { intervalText, metricText } from '../wording';
import { NetworkRefitter } from './network';
import { fillerFor, type Trial } from './trial';

const KERNEL = 'a fixed kernel of random trees';
const REFITS: Record<RefitMethod, { continuer?: Continuer; how: string }> = {
  boosting: {
    continuer: continueByBoosting,
    how: 'oblivious trees of depth 2 are boosted onto its predictions',
  },
  kernel: { continuer: continueByKernel, how: `its predictions descend along ${KERNEL}` },
  'stopping-time': { continuer: continueToStoppingTime, how: `its predictions descend along ${KERNEL}` },
  'single-step': { continuer: continueByOneStep, how: `its predictions take one step along ${KERNEL}` },
  network: { how: 'all weights of its network are trained on by gradient descent' },
};

/** The test loss without some columns. */
export interface Removal {
  /** With the columns only masked. */
  dropout: Score;
  refitted: Score;
  /** One for each split. */
  refits: Refit[];
}

/** Warm starts from the model, after the control with nothing removed. Without a model, the control is the first fit. */
export class Starter {
  converged = true;
  private readonly refitters: Refitter[];
  private readonly network?: NetworkRefitter;
  private readonly method: string;
  control!: Removal;

  private constructor(
    private readonly trial: Trial,
    private readonly filler: Float64Array,
    { study, job }: Assignment,
  ) {
    const { examples, splits } = trial;
    const {
      refit = WARM_START_DEFAULTS.refit,
      patience = WARM_START_DEFAULTS.patience,
      splitNoise: noise = WARM_START_DEFAULTS.splitNoise,
    } = study.options;
    const { continuer, how } = REFITS[refit];
    const plan = {
      patience,
      noise,
      seed: study.options.seed ?? DEFAULTS.seed,
      checkpoint: job.checkpoint,
    };
    const categorical = examples.kinds.map((kind) => kind === 'category');
    this.refitters = continuer
      ? splits.map((split) => new Refitter(examples, split, this.filler, categorical, { ...plan, continuer }))
      : [];
    if (!continuer) this.network = new NetworkRefitter(trial, plan);
    const until = {
      'stopping-time': ' up to the theoretical stopping time',
      'single-step': ', of the size that validates best',
    }[refit as string];
    const noisy = refit === 'boosting' && noise > 0 ? `, with split noise ${noise},` : '';
    this.method = `The model gets the mean or commonest value for what is removed. Then ${how}${noisy}${until ?? ` until ${countOf(patience, 'round')} bring no gain`}.`;
  }

  static async start(trial: Trial, assignment: Assignment): Promise<Starter> {
    await assignment.job.checkpoint();
    const filler = fillerFor(trial.examples);
    await assignment.job.checkpoint();
    const starter = new Starter(trial, filler, assignment);
    await assignment.job.checkpoint();
    starter.control = await starter.remove([]);
    return starter;
  }

  async remove(slots: number[]): Promise<Removal> {
    const { examples, splits, lossOf } = this.trial;
    const { model, rows, width } = examples;
    const without = masked(rows, slots, this.filler);
    const predictions = model ? await model.altered(without) : this.constant();
    const refits: Refit[] = (await this.network?.refit(without)) ?? [];
    for (const refitter of this.refitters)
      refits.push(
        await (slots.length > 0 ? refitter.refit(slots, predictions) : refitter.runControl(predictions)),
      );
    this.converged &&= refits.every(({ converged }) => converged);
    const unfitted = splits.map(({ test }) =>
      pickRows({ count: rows.count, width, cells: predictions }, test),
    );
    return {
      dropout: lossOf(unfitted.map(({ cells }) => ({ predictions: cells }))),
      refitted: lossOf(refits),
      refits,
    };
  }

  facts(): Record<string, string> {
    const { examples, splits } = this.trial;
    const { dropout, refitted, refits } = this.control;
    const [before, after] = [dropout, refitted].map((loss) => metricText(examples, loss));
    const control = refits.some(({ rounds }) => rounds > 0)
      ? `Training on with nothing removed changes that to ${after}, which features are compared with.`
      : 'Training on with nothing removed does not improve it.';
    return {
      Method: this.method,
      ...(examples.model
        ? { Control: `${examples.model.name} has ${before} on the test rows. ${control}` }
        : {
            'Stand-in': `The model is fitted in the same way, from a constant. It has ${after} on the test rows.`,
          }),
      Rows: `${examples.origin}: ${describeSplits(splits, examples)}`,
    };
  }

  findings(): string[] {
    const { model } = this.trial.examples;
    const gain = difference(this.control.dropout, this.control.refitted);
    const error = standardErrorOf(gain);
    if (!model || gain.value <= INTERVAL_WIDTH * error) return [];
    return [
      `${model.name} is underfitted: with nothing removed, training on gains ${intervalText(gain.value, error)}. The importances are those of the improved model.`,
    ];
  }

  warnings(): string[] {
    const { examples } = this.trial;
    const unfinished = `Some refits reached the limit of ${countOf(MOST_ROUNDS, 'round')} before their stopping rule, so their importances may be too high.`;
    return [...examples.warnings, ...seenRowWarnings(examples), ...(this.converged ? [] : [unfinished])];
  }

  /** The mean label, or the classes' shares, outside the first split's test rows. */
  private constant(): Float64Array {
    const { labels, width } = this.trial.examples;
    const known = this.trial.splits[0].fitting.map((row) => labels[row]);
    const centre = range(width).map((output) =>
      mean(width === 1 ? known : known.map((label) => Number(label === output))),
    );
    return new Float64Array(labels.length * width).map((_, at) => centre[at % width]);
  }
}
