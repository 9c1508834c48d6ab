import { type Learner, learnerOf, prepareLearner } from '../../../learn/gp/fit';
import { meanAt, type Process } from '../../../learn/gp/process';
import { learnSpace, type Point, pointsOf, type Space } from '../../../learn/gp/space';
import { sigmoid } from '../../../math/logistic';
import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import { GP_DEFAULTS } from '../../../protocol/options/gp';
import type { StandIn } from '../../../protocol/results/stand-in';
import { listOf, quote } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import type { Question } from '../../explain/question';
import type { Job } from '../../job';
import { categoricalOf } from '../categorical';
import { trainOnce } from '../store';
import { describeProcess } from './describe-fit';
import { Keeper } from './keep';
import { loadProcess, saveProcess, type Solved } from './saved';
import { readTargets, type Targets, type Teacher } from './targets';

interface Material {
  space: Space;
  targets: Targets;
  /** One for each of the targets' rows. */
  points: Point[];
  warnings: string[];
}

export interface Fitted extends Material {
  learner: Learner;
  posterior: Process;
  standIn: StandIn;
  /** The posterior as a stand-alone ONNX file. */
  file: Uint8Array;
  /** Rows sent to the model. */
  sent: number;
}

/** Below this held-out R², a process is a poor stand-in for a model. */
const POOR_FIT = 0.8;

/** Raised when a saved process would come to mean something else, as with other axes. */
const REVISION = 1;
/** A file grows with the square of the inducing points, from 2 MB at the default. */
const MOST_KEPT = 8;

const materials = new Keeper<Material>(4);
const fits = new Keeper<Fitted>(2);

/** The process for an inquiry. It is the same for every row and method, and is kept like other explainers. */
export async function fitProcess({ question, options, game }: Inquiry, job: Job): Promise<Fitted> {
  const { setup, output, scale, seed } = question;
  const { trainOn = 'model', inducingPoints = GP_DEFAULTS.inducingPoints } = options;
  const teacher = trainOn === 'model' && game === 'marginal' ? 'mixtures' : trainOn;
  const wording = [output, scale, seed, teacher];
  const material = await materials.get(setup, wording, job, (own) => gather(question, teacher, own));
  const { space, targets, points } = material;

  const settings = [REVISION, wording, inducingPoints, targets.values];
  const trained = await trainOnce({ kind: 'gp', setup, settings, mostKept: MOST_KEPT }, job, async (own) => {
    const solved = await solve(question, material, teacher, inducingPoints, own);
    return saveProcess(solved, subjectOf(question, targets), targets.rows.width, own);
  });
  return fits.get(material, [inducingPoints, trained.warnings.length], job, () => {
    const { hypothesis, posterior, standIn } = loadProcess(trained, space);
    const isOnLabels = teacher === 'labels';
    return Promise.resolve({
      ...material,
      learner: learnerOf(hypothesis, { points, targets: targets.values }),
      posterior,
      standIn,
      file: trained.file,
      sent: isOnLabels ? 0 : points.length,
      warnings: [
        ...material.warnings,
        ...trained.warnings,
        ...(isOnLabels ? [] : poorFitWarning(question, standIn)),
      ],
    });
  });
}

async function gather(question: Question, teacher: Teacher, job: Job): Promise<Material> {
  const { data, players } = question.setup;
  const targets = await readTargets(question, teacher, job);
  const { rows, values } = targets;
  const space = learnSpace(
    rows,
    categoricalOf(question, rows),
    players.map(({ slots }) => slots),
  );
  if (space.axes.length === 0 || values.every((value) => value === values[0])) {
    const what = space.axes.length === 0 ? 'their features' : targets.name;
    throw new InputError(
      `All rows of ${data.table.name} are alike in ${what}, so a Gaussian process has nothing to learn. Use other rows, or the method "auto".`,
    );
  }
  return {
    space,
    targets,
    points: pointsOf(space, rows),
    warnings: [...targets.warnings, ...unseenWarning(question, space)],
  };
}

/** A feature that differs in few rows may not in those that were sampled, or that have a label. */
function unseenWarning({ setup: { data, players } }: Question, space: Space): string[] {
  const varies = (slot: number): boolean => new Set(data.columns[slot].values).size > 1;
  const unseen = players.filter(({ slots }, player) => !space.players.includes(player) && slots.some(varies));
  if (unseen.length === 0) return [];
  return [
    `The Gaussian process saw only one value of ${listOf(unseen.map(({ name }) => name))}, so it gives 0 there, ` +
      `though ${data.table.name} has others. Use the method "auto" for the rows that have them.`,
  ];
}

async function solve(
  question: Question,
  { space, targets, points }: Material,
  teacher: Teacher,
  inducingCount: number,
  job: Job,
): Promise<Solved> {
  const { heldOutFrom, values, isLogistic } = targets;
  const isOnLabels = teacher === 'labels';
  const random = new Random(question.seed, 2);
  const learner = await prepareLearner(
    { space, points, targets: values, heldOutFrom, isNoisy: isOnLabels, isLogistic, inducingCount, random },
    job.checkpoint,
  );
  const all = range(points.length);
  const posterior = await learner.learn(all, job.checkpoint);
  const trial = await learner.learn(all.slice(0, heldOutFrom), job.checkpoint);
  const means = all.slice(heldOutFrom).map((row) => meanAt(trial, learner.termsAt(row)));
  const isClass = isOnLabels && question.setup.model.task === 'classification';
  const standIn = describeProcess(targets, learner, isLogistic ? means.map(sigmoid) : means, isClass);
  return { hypothesis: learner, posterior, standIn };
}

function subjectOf({ setup: { model }, scorer, output }: Question, { name, isLogistic }: Targets): string {
  return `${name}: the ${isLogistic ? 'log-odds' : scorer.unit} of ${quote(model.outputs[output])}`;
}

function poorFitWarning({ setup: { model } }: Question, { fit }: StandIn): string[] {
  const { rSquared = 1, mixtureRSquared = 1 } = fit;
  const worst = Math.min(rSquared, mixtureRSquared);
  if (worst >= POOR_FIT) return [];
  return [
    `The Gaussian process follows ${model.name} only loosely (held-out R² ${worst.toFixed(2)}), so its ` +
      "attributions may differ from the model's by more than their intervals. More inducing points may help.",
  ];
}
