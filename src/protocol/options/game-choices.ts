import type { GameName } from './game';
import { isKlMethod } from './kl';
import type { Options } from './options';

/** A way to share out a prediction, as people choose it: a game, with all orders or only the causal ones. */
export interface GameChoice {
  key: string;
  title: string;
  game: GameName;
  asymmetric: boolean;
  needsGraph: boolean;
  /** The question that its values answer. */
  meaning: string;
}

const choice = (key: string, title: string, game: GameName, meaning: string): GameChoice => {
  const asymmetric = key.startsWith('asymmetric');
  return {
    key,
    title,
    game,
    asymmetric,
    needsGraph: asymmetric || game === 'causal' || game === 'do',
    meaning,
  };
};

export const GAME_CHOICES = [
  choice(
    'marginal',
    'Marginal',
    'marginal',
    'What the model itself uses. An absent feature takes the values of background rows, whatever the others are.',
  ),
  choice(
    'conditional',
    'Conditional',
    'conditional',
    'What each feature tells the model. An absent feature is drawn to fit the known ones, so related features share credit.',
  ),
  choice(
    'asymmetric',
    'Asymmetric',
    'conditional',
    'Root causes first. A cause gets the credit for all that it lets one foresee, and its effects only for what is new.',
  ),
  choice(
    'causal',
    'Causal',
    'causal',
    'What setting a feature would change. Its effects follow it and its causes do not, so it earns a share of what flows through them.',
  ),
  choice(
    'asymmetric-causal',
    'Asymmetric causal',
    'causal',
    'What setting a feature would change, with causes set first, so that they earn all that flows through their effects.',
  ),
  choice(
    'do',
    'do-Shapley',
    'do',
    'What setting a feature would change, by one model of how each node arises, which also allows for hidden confounders.',
  ),
  choice(
    'surrogate',
    'Surrogate',
    'surrogate',
    'What each feature tells the model, by a network that has learned to predict its output from any of the features.',
  ),
  choice(
    'path-dependent',
    'Path-dependent',
    'path-dependent',
    'What the trees make of each feature. Where one is absent, both branches count, by their shares of the training rows.',
  ),
];

/** Trees give these games' values exactly, with nothing fitted to a background. */
export const isPlayedByTrees = (game: GameName): boolean => game === 'marginal' || game === 'path-dependent';

/** The game that options mean. Left unsaid, it is the simplest one that uses what was given. */
export function gameOf(options: Options, hasGraph: boolean): { game: GameName; asymmetric: boolean } {
  const { asymmetric = false, outcome, sampler } = options;
  const implied = outcome
    ? 'do'
    : asymmetric
      ? 'conditional'
      : hasGraph
        ? 'causal'
        : sampler
          ? 'conditional'
          : 'marginal';
  return { game: options.game ?? (isKlMethod(options.method) ? 'surrogate' : implied), asymmetric };
}

export function choiceOf({ game, asymmetric }: { game: GameName; asymmetric: boolean }): GameChoice {
  const listed = GAME_CHOICES.find((found) => found.game === game && found.asymmetric === asymmetric);
  if (listed) return listed;
  const { title, meaning } = choiceOf({ game, asymmetric: false });
  return choice(
    `asymmetric-${game}`,
    `${title}, asymmetric`,
    game,
    `${meaning} Causes enter before their effects.`,
  );
}

export function choiceFor(key: string): GameChoice {
  return GAME_CHOICES.find((found) => found.key === key) ?? GAME_CHOICES[0];
}
