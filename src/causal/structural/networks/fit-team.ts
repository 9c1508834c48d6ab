import { pickColumns } from '../../../learn/columns';
import type { Tensor } from '../../../learn/network/tensor';
import { train } from '../../../learn/network/train';
import { holdOut } from '../../../math/folds';
import { Random } from '../../../math/random';
import { sum } from '../../../math/vectors';
import type { Training } from '../../../protocol/training';
import { listOf } from '../../../protocol/words';
import { mechanismOf, type Step, stepsOf } from '../fit-mechanism';
import type { FitOptions, Mechanism, NetworkFamily } from '../mechanism';
import { baselineLogLikelihoods } from '../regression';
import { variablesOf } from '../variables';
import { drawingOf } from './laws';
import { Likelihood, type Predicted } from './likelihood';
import { logLikelihoodsOf, scoreOf } from './scores';
import { supportOf } from './support';
import type { Team } from './team';

export interface FittedTeam {
  /** One for each member. */
  mechanisms: Mechanism[];
  trainings: Training[];
}

/** Trained networks, as they are saved. */
export interface TrainedTeam {
  outputs: Record<string, Tensor>;
  kept: readonly Tensor[];
  trainings: Training[];
}

/** Gives the ONNX file of what `train` makes, from an earlier training on the same `content` if it can. */
export type Keeper = (
  content: unknown,
  train: (checkpoint: () => Promise<void>) => Promise<TrainedTeam>,
) => Promise<{ file: Uint8Array; trainings: Training[] }>;

export interface TeamOptions extends FitOptions {
  mechanisms: NetworkFamily;
  epochs: number;
  keep: Keeper;
}

const TRAINING = { batchSize: 100, rate: 5e-3, decay: 1e-2, clip: 5, patience: 8, isAveraged: true };
/** Raised when saved weights would come to mean something else, as with other layers or supports. */
const REVISION = 1;
const HELD_OUT = { share: 0.2, most: 1000 };

export function contentOf(team: Team, { mechanisms, seed, epochs }: TeamOptions): unknown {
  return { team, mechanisms, seed, epochs, training: TRAINING, revision: REVISION };
}

export async function fitTeam(team: Team, options: TeamOptions): Promise<FittedTeam> {
  const { mechanisms: family, seed, epochs } = options;
  const steps = team.members.map(({ columns, isGroup }) => {
    const kinds = columns.map((column) => team.kinds[column]);
    return stepsOf(variablesOf({ own: pickColumns(team.rows, columns), kinds, isGroup }, true));
  });
  const learned = steps.flatMap((own, member) =>
    own
      .filter(({ variable }) => variable.target)
      .map((step) => ({ step, member, ...predictedOf(step, team, member) })),
  );
  const baselines = steps.map(() => 0);
  const assemble = (): Mechanism[] =>
    steps.map((own, member) => mechanismOf(own, team.members[member].columns.length, baselines[member]));
  if (learned.length === 0) return { mechanisms: assemble(), trainings: [] };

  const { rows, heldOut } = holdOut(team.rows.count, new Random(seed), HELD_OUT.share, HELD_OUT.most);
  const { file, trainings } = await options.keep(contentOf(team, options), async (checkpoint) => {
    const pupil = new Likelihood(team, learned, family, seed);
    const random = new Random(seed, 1);
    const lesson = {
      ...TRAINING,
      name: listOf(
        team.members.map(({ name }) => name),
        4,
      ),
      lossName: 'Negative log-likelihood',
      loss: pupil.loss,
      rows,
      batch: (picks: number[]) => pupil.feeds(picks, random),
      heldOut: [pupil.feeds(heldOut, random)],
      random,
      epochs,
    };
    const training = await train(lesson, checkpoint);
    return {
      outputs: { logDensities: pupil.logDensities },
      kept: pupil.weights.parameters,
      trainings: [training],
    };
  });

  const likelihood = new Likelihood(team, learned, family, seed);
  likelihood.weights.load(file);
  const random = new Random(seed, 2);
  const logLikelihoods = await logLikelihoodsOf(likelihood, team, heldOut, random);
  const isHeldOut = new Set(heldOut);
  for (const [at, predicted] of learned.entries()) {
    const { step, member } = predicted;
    const drawing = drawingOf(likelihood.conditioner, at, predicted);
    const score = await scoreOf(drawing, predicted, team, heldOut, random);
    step.law = { family, logLikelihood: logLikelihoods[at], score, ...drawing };
    const plain = await baselineLogLikelihoods(step.variable.target!, options);
    baselines[member] +=
      sum(plain.filter((_, place) => isHeldOut.has(step.variable.rows[place]))) / heldOut.length;
    await options.checkpoint();
  }
  return { mechanisms: assemble(), trainings };
}

function predictedOf({ variable, earlier }: Step, team: Team, member: number): Predicted {
  const { labels, outputs } = variable.target!;
  const { inputs, columns } = team.members[member];
  const values = new Float64Array(team.rows.count).fill(NaN);
  variable.rows.forEach((row, at) => (values[row] = labels[at]));
  return {
    inputs: [...inputs, ...earlier.map((column) => columns[column])],
    values,
    support: variable.role === 'number' ? supportOf(labels) : undefined,
    outputs,
  };
}
