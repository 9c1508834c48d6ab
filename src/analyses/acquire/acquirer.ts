import { type Agent, follow, type Path, type Permit } from '../../learn/acquire/paths';
import { sum } from '../../math/vectors';
import type { Study } from '../../protocol/options/options';
import type { Training } from '../../protocol/results/training';
import type { Job } from '../job';
import { keyOf } from '../learned/content-key';
import { findTrained, type Trained, trainOnce } from '../learned/store';
import type { Loader } from '../setup/loader';
import type { Cases } from './images/setup';
import type { Plan } from './plan';
import { syllabusOf } from './syllabus';
import type { Details } from './training';

/** A trained policy and predictor, with the limits that they are used under. Those need no training. */
export interface Acquirer extends Details {
  setup: Cases;
  plan: Plan;
  agent: Agent;
  trainings: Training[];
  confidence?: number;
  mostCost?: number;
  /** The opening features, as far as they fit the most cost. */
  opening: Path;
  costOf: (path: Path) => number;
  isAffordable: Permit;
}

/** A study's acquirer, which may or may not be trained yet. */
export interface Prospect {
  setup: Cases;
  /** Changes with all that training depends on. */
  key: string;
  find(): Promise<Acquirer | undefined>;
  train(): Promise<Acquirer>;
}

/** Sums of costs such as 0.1 and 0.2 must fit 0.3. */
export const COST_SLACK = 1 + 1e-9;

export async function prospectOf(study: Study, loader: Loader, job: Job): Promise<Prospect> {
  const { setup, plan, subject, train } = await syllabusOf(study, loader, job);
  const { confidence, mostCost } = study.options;
  const costOf = (path: Path): number => sum(path.map((feature) => plan.costs[feature]));
  const isAffordable: Permit = (path, feature) =>
    mostCost === undefined || costOf([...path, feature]) <= mostCost * COST_SLACK;

  const open = ({
    details,
    run,
    trainings,
    warnings,
  }: Trained<Details, 'predictions' | 'choices'>): Acquirer => ({
    ...details,
    setup,
    plan,
    agent: { ...details.frame, run, checkpoint: job.checkpoint },
    trainings,
    confidence,
    mostCost,
    opening: follow(details.staticOrder, details.openingCount, isAffordable),
    costOf,
    isAffordable,
    warnings: [...new Set([...setup.warnings, ...details.warnings, ...warnings])],
  });
  return {
    setup,
    key: await keyOf(subject),
    async find() {
      const trained = await findTrained<Details, 'predictions' | 'choices'>(subject, job);
      return trained && open(trained);
    },
    train: async () => open(await trainOnce(subject, job, train)),
  };
}
