import type { CausalGraph } from '../../../causal/graph';
import { MechanismCache } from '../../../causal/structural/cache';
import { isNetworkFamily, type NetworkFamily } from '../../../causal/structural/mechanism';
import { fitStructuralModel, type StructuralModel } from '../../../causal/structural/model';
import type { Keeper } from '../../../causal/structural/networks/fit-team';
import { range, sum } from '../../../math/vectors';
import type { Options } from '../../../protocol/options/options';
import type { StandIn } from '../../../protocol/results/stand-in';
import { type Training, trainingPlot } from '../../../protocol/results/training';
import { countOf, listOf } from '../../../protocol/words';
import type { Job } from '../../job';
import { trainOnce } from '../../learned/store';
import type { Question } from '../question';
import { domainOf } from './rules';

export interface FittedStructure {
  model: StructuralModel;
  /** Its networks, if it has any. */
  standIns?: StandIn[];
  warnings: string[];
}

/** Mechanisms are kept by their content, so an edit to the graph refits only the nodes that it touches. */
const cache = new MechanismCache();

const FAMILIES: Record<NetworkFamily, string> = {
  network: 'Each node with causes has a network that gives its distribution.',
  flow: 'Each node with causes has a normalising flow.',
  'graph-flow': 'The nodes with causes share a normalising flow.',
};

const FILE_DESCRIPTION =
  'Mechanisms of a structural model, which Attrix reads again. It is not meant for use elsewhere.';

/** The structural model of a question's background. Its networks are kept like other trained explainers. */
export async function fitStructure(
  question: Question,
  graph: CausalGraph,
  options: Options,
  job: Job,
): Promise<FittedStructure> {
  const { mechanisms = 'auto', epochs } = options;
  const unsaved = new Set<string>();
  const keep: Keeper = async (settings, train) => {
    const trained = await trainOnce({ kind: 'mechanism', settings, mostKept: 256 }, job, async (own) => ({
      ...(await train(own.checkpoint)),
      description: FILE_DESCRIPTION,
      details: {},
    }));
    if (unsaved.size === 0) for (const warning of trained.warnings) unsaved.add(warning);
    return trained;
  };
  const { checkpoint, progress } = job;
  const fitOptions = { mechanisms, epochs, seed: question.seed, checkpoint, progress, cache, keep };
  const model = await fitStructuralModel(domainOf(question), graph, fitOptions);
  if (!isNetworkFamily(mechanisms) || model.trainings.length === 0) return { model, warnings: [] };
  return {
    model,
    standIns: [standInOf(model, mechanisms)],
    warnings: [...unsaved, ...model.trainings.flatMap(trainingWarning), ...poorFitWarning(model, mechanisms)],
  };
}

function standInOf({ fits, trainings, graph }: StructuralModel, family: NetworkFamily): StandIn {
  const trained = fits.filter((fit) => fit.family === family);
  const logLikelihood = sum(trained.map((fit) => fit.logLikelihood));
  const baselineLogLikelihood = sum(trained.map((fit) => fit.baselineLogLikelihood));
  const hidden =
    graph.confounded.length > 0 ? ' Each <-> edge is a hidden normal cause of both its ends.' : '';
  const [first] = trainings;
  const whole = {
    ...first,
    name: 'Structural model',
    losses: summed(trainings, 'losses'),
    heldOutLosses: summed(trainings, 'heldOutLosses'),
  };
  const curve = trainingPlot(whole);
  if (trainings.length > 1)
    curve.finding = `The sum over ${countOf(trainings.length, 'training')}. One that has stopped counts with its best epoch, whose weights were kept.`;
  return {
    name: whole.name,
    description:
      `${FAMILIES[family]}${hidden} On held-out rows their log-likelihood is ${logLikelihood.toFixed(2)} a row, ` +
      `against ${baselineLogLikelihood.toFixed(2)} for normal numbers and fixed shares without any arrows.`,
    fit: { logLikelihood, baselineLogLikelihood },
    curve,
  };
}

function summed(trainings: Training[], curve: 'losses' | 'heldOutLosses'): number[] {
  return range(Math.max(...trainings.map(({ losses }) => losses.length))).map((epoch) =>
    sum(
      trainings.map(
        (training) => training[curve][epoch] ?? training[curve][Math.max(0, training.bestEpoch - 1)],
      ),
    ),
  );
}

/** A good likelihood can hide a wrong tail, and the values are means. */
function poorFitWarning({ fits }: StructuralModel, family: NetworkFamily): string[] {
  const poor = fits
    .filter((fit) => fit.family === family && (fit.rSquared ?? 0) < -0.5)
    .map(({ name }) => name);
  if (poor.length === 0) return [];
  return [
    `The mean of ${listOf(poor)} is predicted poorly on held-out rows, as happens with a long tail and few rows. Use a larger background.`,
  ];
}

function trainingWarning({ name, stop, bestEpoch, losses }: Training): string[] {
  if (stop === 'diverged')
    return [
      `The training of ${name} broke down, and its best epoch was kept. Check its fit, or choose the mechanisms auto.`,
    ];
  return stop === 'limit' && bestEpoch === losses.length
    ? [
        `The fit of ${name} was still improving after ${countOf(bestEpoch, 'epoch')}. Allow more with --epochs.`,
      ]
    : [];
}
