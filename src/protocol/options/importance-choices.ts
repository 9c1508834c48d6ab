import type { Gap } from '../results/importance';
import type { ImportanceMethod } from './importance';
import type { Options } from './options';

/** A way to measure importance, as people choose it: a method, and for SAGE its game. */
export interface ImportanceChoice {
  title: string;
  /** The question that its values answer. */
  meaning: string;
  options: Options & { importanceMethod: ImportanceMethod };
  needs?: 'model' | 'graph';
}

export const IMPORTANCE_CHOICES: Record<string, ImportanceChoice> = {
  sage: {
    title: 'SAGE',
    meaning: "The feature's fair share of all that the model gains over a constant.",
    options: { importanceMethod: 'sage', game: 'marginal', sampler: undefined },
    needs: 'model',
  },
  'conditional-sage': {
    title: 'Conditional SAGE',
    meaning: 'Its fair share of the information that the model uses. Related features share credit.',
    options: { importanceMethod: 'sage', game: 'conditional' },
    needs: 'model',
  },
  'asymmetric-sage': {
    title: 'Asymmetric SAGE',
    meaning: 'The same, with causes credited before their effects.',
    options: { importanceMethod: 'sage', game: 'conditional', asymmetric: true },
    needs: 'graph',
  },
  'd-sage': {
    title: 'd-SAGE',
    meaning: 'Conditional SAGE that skips the steps which a graph says are worth nothing.',
    options: { importanceMethod: 'd-sage', game: 'conditional' },
    needs: 'model',
  },
  permutation: {
    title: 'Permutation',
    meaning: 'How much worse predictions get when the feature is shuffled.',
    options: { importanceMethod: 'permutation' },
  },
  'breiman-cutler': {
    title: 'Breiman–Cutler',
    meaning: "The same for a forest's trees, each on the rows that it did not see.",
    options: { importanceMethod: 'breiman-cutler' },
  },
  'ishwaran-kogalur': {
    title: 'Ishwaran–Kogalur',
    meaning: 'The same for that forest as a whole.',
    options: { importanceMethod: 'ishwaran-kogalur' },
  },
  'full-sobol': {
    title: 'Full Sobol',
    meaning: 'What the feature explains alone and through the features that depend on it.',
    options: { importanceMethod: 'full-sobol' },
  },
  'sobol-mda': {
    title: 'Sobol-MDA',
    meaning: 'The share of the variance that no other feature can explain.',
    options: { importanceMethod: 'sobol-mda' },
  },
  elimination: {
    title: 'Elimination',
    meaning: 'How the error grows as the weakest feature is dropped, again and again.',
    options: { importanceMethod: 'elimination' },
  },
  'warm-start': {
    title: 'Warm start',
    meaning: 'What is lost when the feature is removed and the model may adapt.',
    options: { importanceMethod: 'warm-start' },
  },
  'network-warm-start': {
    title: 'Network warm start',
    meaning: "What is lost when the feature is removed and a network's own weights may adapt.",
    options: { importanceMethod: 'warm-start', refit: 'network' },
    needs: 'model',
  },
  'warm-start-shapley': {
    title: 'Warm-start Shapley',
    meaning: 'Its fair share of the gain, with the model adapted to every set of features.',
    options: { importanceMethod: 'warm-start-shapley' },
  },
  dropout: {
    title: 'Dropout',
    meaning: 'What is lost when the feature is removed and the model may not adapt.',
    options: { importanceMethod: 'dropout' },
    needs: 'model',
  },
  retraining: {
    title: 'Retraining',
    meaning:
      'What a stand-in, or with the learner "model" the model, loses when it is trained anew without the feature.',
    options: { importanceMethod: 'retraining' },
  },
};

export const USUAL_CHOICES = ['sage', 'permutation', 'sobol-mda', 'warm-start'];

/** The keys of the choices that a study's files allow. */
export function possibleChoices({ model, graph }: { model?: string; graph?: string }): string[] {
  return Object.keys(IMPORTANCE_CHOICES).filter((key) => {
    const { needs } = IMPORTANCE_CHOICES[key];
    return needs === undefined || (model !== undefined && (needs === 'model' || graph !== undefined));
  });
}

export const GAP_MEANINGS: Record<Gap['kind'], string> = {
  harmful: 'It makes the loss worse. Check its values, or train without it.',
  irreplaceable: 'The model leans on it, and no other feature could replace it.',
  replaceable: 'The model leans on it, but others could replace it.',
  overlooked: 'It holds something that no other feature does, and the model hardly uses it.',
  unused: 'It is informative, but the model gets that information from other features.',
};
