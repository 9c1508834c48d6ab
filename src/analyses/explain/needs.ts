import type { GameName } from '../../protocol/options/game';
import type { Method, Options, Scale, Study } from '../../protocol/options/options';
import type { Job } from '../job';
import { klRules } from '../learned/kl/rules';
import type { Loader } from '../setup/loader';
import type { PiecesSetup } from '../pieces/setup';
import type { Question } from './question';
import type { Rules } from './rules/rules';

/** What a method asks of its inquiry, where that differs from what the game alone would give. */
interface Needs {
  /** The only scale that it works on. */
  scale?: Scale;
  /** Takes the place of the game's own rules. */
  rules?: (question: Question, game: GameName, options: Options, job: Job) => Promise<Rules>;
  /** A game that it plays without the rules, which are then fitted only if something else asks for them. */
  playsAlone?: GameName;
}

const KL: Needs = { scale: 'output', rules: klRules };
const PROCESS: Needs = { playsAlone: 'conditional' };

const NEEDS: Partial<Record<Method, Needs>> = {
  'shap-kl': KL,
  'fastshap-kl': KL,
  'gp-shap': PROCESS,
  'bayes-shap': PROCESS,
  'bayes-gp-shap': PROCESS,
  'shapley-prior': PROCESS,
};

export const needsOf = ({ method = 'auto' }: Options): Needs => NEEDS[method] ?? {};

/** The study's files that only one method reads. Every inquiry has them, since a view may change its method. */
export interface MethodInputs {
  /** For the Shapley prior: the path of an earlier result. */
  attributions?: string;
  /** For HarsanyiNet: a folder of images, and the way to show one of them to the model, cut into a grid. */
  album?: { folder: string; open: (file: string) => Promise<PiecesSetup> };
}

export function methodInputsOf(study: Study, loader: Loader): MethodInputs {
  const { attributions, trainImages: folder } = study;
  const open = (data: string): Promise<PiecesSetup> =>
    loader.pieces({ ...study, data, pieces: 'grid', pieceCount: undefined });
  return { attributions, album: folder === undefined ? undefined : { folder, open } };
}
