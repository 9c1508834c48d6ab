/* The package's entry point. Whatever it exports must keep working in every later release. */
import { InputError } from '../protocol/errors';
import { call } from './call';
import type { Result, RunOptions } from './types';

export { InputError };

/** The published declarations give each command its own fields and result. */
type Command = (input: { study?: string }, run?: RunOptions) => Promise<Result>;

function command(name: string): Command {
  return async (input, run) => {
    if (typeof input !== 'object' || input === null)
      throw new InputError(`${name} takes an object, such as { model, data } or { study }.`);
    const { study, ...fields } = input;
    return call(name.split(' '), study === undefined ? [] : [String(study)], fields, run);
  };
}

export const acquire = command('acquire');
export const audit = command('audit');
export const compare = command('compare');
export const counterfactuals = command('counterfactuals');
export const dependence = command('dependence');
export const drift = command('drift');
export const explain = command('explain');
export const faithfulness = command('faithfulness');
export const games = command('games');
export const graphCheck = command('graph check');
export const graphLearn = command('graph learn');
export const groups = command('groups');
export const importance = command('importance');
export const inclusion = command('inclusion');
export const interactions = command('interactions');
export const predict = command('predict');
export const report = command('report');
export const significance = command('significance');
export const spectrum = command('spectrum');
export const stability = command('stability');
export const trainFastshap = command('train fastshap');
export const trainFastshapKl = command('train fastshap-kl');
export const trainGp = command('train gp');
export const trainHarsanyinet = command('train harsanyinet');
export const trainSurrogate = command('train surrogate');
export const trust = command('trust');
export const valueClients = command('value clients');
export const valueRows = command('value rows');
export const valueRules = command('value rules');
export const whatIf = command('what-if');

export const merge = (files: string[], run?: RunOptions): Promise<Result> => call(['merge'], files, {}, run);
