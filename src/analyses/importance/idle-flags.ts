import type { ImportanceMethod } from '../../protocol/options/importance';
import type { Study } from '../../protocol/options/options';
import { idleWarnings } from '../idle-warnings';

const SAGE: ImportanceMethod[] = ['sage', 'd-sage'];
const WARM_START: ImportanceMethod[] = ['warm-start', 'warm-start-shapley'];
const FOREST: ImportanceMethod[] = [
  'breiman-cutler',
  'ishwaran-kogalur',
  'full-sobol',
  'sobol-mda',
  'elimination',
];

/** Warns of what was given and belongs to other methods. A study's graph and training data may serve other commands. */
export function idleFlags({ options, background, model }: Study, method: ImportanceMethod): string[] {
  const uses: [string, unknown, ImportanceMethod[]][] = [
    ['background', background, SAGE],
    ['background-size', options.backgroundSize, SAGE],
    ['game', options.game, SAGE],
    ['asymmetric', options.asymmetric || undefined, [...SAGE, 'warm-start-shapley']],
    ['sampler', options.sampler, SAGE],
    ['tolerance', options.tolerance, SAGE],
    ['budget', options.budget, [...SAGE, 'permutation', 'dropout']],
    ['independence', options.independence, ['d-sage']],
    ['search', options.search, ['d-sage']],
    ['audit-share', options.auditShare, ['d-sage']],
    ['no-fall-back', options.fallBack === false || undefined, ['d-sage']],
    ['fit-to', options.fitTo, FOREST],
    ['trees', options.trees, model === undefined ? [...FOREST, 'permutation'] : FOREST],
    ['block-size', options.blockSize, ['ishwaran-kogalur']],
    ['learner', options.learner, options.learner === 'model' ? ['retraining'] : []],
    ['refit', options.refit, WARM_START],
    ['split-noise', options.splitNoise, WARM_START],
    ['patience', options.patience, [...WARM_START, 'retraining']],
  ];
  const idle = uses.filter(([, , methods]) => !methods.includes(method));
  return idleWarnings(`The method ${method}`, Object.fromEntries(idle.map(([flag, value]) => [flag, value])));
}
