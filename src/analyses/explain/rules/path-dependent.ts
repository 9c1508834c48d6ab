import { pathDependentGame } from '../../../games/path-dependent';
import { InputError } from '../../../protocol/errors';
import type { Question } from '../question';
import type { Rules } from './rules';

const NEEDS = 'Path-dependent values need trees that say how much training data reached each node';

/** The trees alone play this game. It has no use for the model or the background. */
export async function pathRules(question: Question): Promise<Rules> {
  const { shortcut, setup, scale, output } = question;
  const structure =
    shortcut?.structure ??
    (scale === 'output' ? await setup.model.structure({ output, scale: 'logit' }) : undefined);
  const { name } = setup.model;
  if (!structure?.trees.length || !structure.trees.every(({ cover }) => cover)) {
    throw new InputError(
      `${NEEDS}, and ${name} has none. Choose the marginal game, or a file that XGBoost or LightGBM wrote with save_model.`,
    );
  }
  if (!shortcut) {
    throw new InputError(
      `Path-dependent values share out the sum of the trees, which for ${name} is the logit scale. Choose that scale, or the marginal game.`,
    );
  }
  return {
    async makeGame({ row }) {
      const signals = (await structure.readSignals(row)).map(([value]) => value);
      return pathDependentGame(structure, shortcut.owners, setup.players.length, signals);
    },
    details: () => ({}),
    warnings: () => [],
  };
}
