import { pickColumns } from '../../../learn/columns';
import type { Tensor } from '../../../learn/network/tensor';
import { train } from '../../../learn/network/train';
import { holdOut } from '../../../math/folds';
import { Random } from '../../../math/random';
import { sum } from '../../../math/vectors';
import type { Training } from '../../../protocol/results/training';
import { listOf } from '../../../protocol/words';
import { mechanismOf, type Step, stepsOf } from '../fit-mechanism';
import type { FitOptions, Mechanism, NetworkFamily } from '../mechanism';
import { baselineLogLikelihoods } from '../regression';
import { variablesOf } from '../variables';
import { boundedDensityOf } from './bounded';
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

/** A team that was trained with one choice of densities. */
interface Trial {
  variables: Predicted[];
  likelihood: Likelihood;
  /** Of each variable, held out. */
  logLikelihoods: number[];
  trainings: Training[];
  /** The stream that scored it, to go on with. */
  random: Random;
}

const TRAINING = { batchSize: 100, rate: 5e-3, decay: 1e-2, clip: 5, patience: 8, isAveraged: true };
/** Raised when saved weights would come to mean something else, as with other layers or supports. */
const REVISION = 1;
const HELD_OUT = { share: 0.2, most: 1000 };

export function contentOf(team: Team, { mechanisms, seed, epochs }: TeamOptions): object {
  return { team, mechanisms, seed, epochs, training: TRAINING, revision: REVISION };
}

export async function fitTeam(team: Team, options: TeamOptions): Promise<FittedTeam> {
  const { mechanisms: family, seed } = options;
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

  const split = holdOut(team.rows.count, new Random(seed), HELD_OUT.share, HELD_OUT.most);
  const { heldOut } = split;
  const trial = (variables: Predicted[]): Promise<Trial> => trainTeam(team, variables, split, options);
  const { variables, likelihood, logLikelihoods, trainings, random } =
    family === 'network' ? await bestDensities(learned, trial) : await trial(learned);
  const isHeldOut = new Set(heldOut);
  for (const [at, predicted] of variables.entries()) {
    const { step, member } = learned[at];
    const drawing = drawingOf(likelihood.conditioner, at, predicted);
    const score = await scoreOf(drawing, predicted, team, heldOut, random);
    const density =
      family === 'network' && predicted.support ? (predicted.bounded?.name ?? 'normal') : undefined;
    step.law = { family, density, logLikelihood: logLikelihoods[at], score, ...drawing };
    const plain = await baselineLogLikelihoods(step.variable.target!, options);
    baselines[member] +=
      sum(plain.filter((_, place) => isHeldOut.has(step.variable.rows[place]))) / heldOut.length;
    await options.checkpoint();
  }
  return { mechanisms: assemble(), trainings };
}

/**
 * Tries normal densities, and then exponential and beta ones where the values allow them. Each number keeps the one
 * that suits the held-out rows better. Members share their confounders, so a mixed choice is trained as a whole.
 */
async function bestDensities(
  plain: Predicted[],
  trial: (variables: Predicted[]) => Promise<Trial>,
): Promise<Trial> {
  const others = plain.map((variable) => {
    const bounded =
      variable.support && boundedDensityOf(variable.values.filter((value) => !Number.isNaN(value)));
    return bounded ? { ...variable, bounded, support: bounded.support } : variable;
  });
  const trials = [await trial(plain)];
  const isTried = (choice: Predicted[]): boolean =>
    trials.some(({ variables }) => variables.every((variable, at) => variable === choice[at]));
  if (isTried(others)) return trials[0];
  trials.push(await trial(others));
  const [before, after] = trials.map(({ logLikelihoods }) => logLikelihoods);
  const mixed = plain.map((variable, at) => (after[at] > before[at] ? others[at] : variable));
  if (!isTried(mixed)) trials.push(await trial(mixed));
  return trials.reduce((best, next) => (sum(next.logLikelihoods) > sum(best.logLikelihoods) ? next : best));
}

async function trainTeam(
  team: Team,
  variables: Predicted[],
  { rows, heldOut }: { rows: number[]; heldOut: number[] },
  options: TeamOptions,
): Promise<Trial> {
  const { mechanisms: family, seed, epochs } = options;
  const densities = variables.map(({ bounded }) => bounded?.name ?? '');
  const content = { ...contentOf(team, options), ...(densities.some(Boolean) && { densities }) };
  const { file, trainings } = await options.keep(content, async (checkpoint) => {
    const pupil = new Likelihood(team, variables, family, seed);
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

  const likelihood = new Likelihood(team, variables, family, seed);
  likelihood.weights.load(file);
  const random = new Random(seed, 2);
  const logLikelihoods = await logLikelihoodsOf(likelihood, team, heldOut, random);
  return { variables, likelihood, logLikelihoods, trainings, random };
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
