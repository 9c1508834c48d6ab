import { ACQUIRE_DEFAULTS, type PolicyName } from '../../protocol/options/acquire';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Method, type Options } from '../../protocol/options/options';
import { countOf, listOf, quote } from '../../protocol/words';
import { chooseOutput } from '../setup/quantity';
import type { Setup } from '../setup/setup';

/** All that training depends on, besides the files. */
export interface Plan {
  seed: number;
  trainOn: 'model' | 'labels';
  epochs?: number;
  policy: PolicyName;
  context: number;
  steps: number;
  /** The counts of opening features to choose among. */
  openings: number[];
  costs: number[];
  /** Which of a regression's outputs is predicted. */
  output: number;
  teacher: { method: Method; budget?: number; backgroundSize?: number };
}

export function planOf(setup: Setup, options: Options): Plan {
  const { model, players } = setup;
  const { policy = 'transformer', opening, budget, backgroundSize } = options;
  if (players.length < 2)
    throw new InputError(`${model.name} has one feature, so there is no order to learn. Split any group.`);
  const steps = Math.min(players.length, options.mostFeatures ?? ACQUIRE_DEFAULTS.mostFeatures);
  if (opening !== undefined && opening > steps) {
    throw new InputError(
      `A case gets at most ${countOf(steps, 'feature')}, so it cannot open with ${opening}. Open with fewer.`,
    );
  }
  return {
    seed: options.seed ?? DEFAULTS.seed,
    trainOn: options.trainOn ?? 'model',
    epochs: options.epochs,
    policy,
    context: policy === 'mlp' ? 1 : Math.min(steps, options.context ?? ACQUIRE_DEFAULTS.context),
    steps,
    openings: opening === undefined ? ACQUIRE_DEFAULTS.openings.filter((count) => count < steps) : [opening],
    costs: costsOf(setup, options),
    output: model.task === 'regression' ? chooseOutput(model, options.class) : 0,
    teacher: { method: options.teacher ?? 'auto', budget, backgroundSize },
  };
}

function costsOf({ model, players }: Setup, { costs = {}, mostCost = Infinity }: Options): number[] {
  const names = players.map(({ name }) => name);
  const given = new Map(Object.entries(costs));
  const stray = [...given.keys()].find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw new InputError(
      `There is a cost for ${quote(stray)}, which is no feature of ${model.name}. Choose among ${listOf(names)}.`,
    );
  }
  const each = names.map((name) => given.get(name) ?? 1);
  if (each.every((cost) => cost > mostCost))
    throw new InputError(`Every feature costs more than ${mostCost}. Raise the most cost.`);
  return each;
}
