import { klWorths } from '../../../games/kl';
import { surrogateGame } from '../../../games/surrogate';
import type { GameName } from '../../../protocol/options/game';
import { KL_UNIT } from '../../../protocol/options/kl';
import type { Options } from '../../../protocol/options/options';
import type { Question } from '../../explain/question';
import type { Rules } from '../../explain/rules/rules';
import type { Job } from '../../job';
import { guesserOf } from './guesser';

/** A coalition is worth how close it comes to the whole prediction, over all classes. */
export async function klRules(
  question: Question,
  game: GameName,
  options: Options,
  job: Job,
): Promise<Rules> {
  const { guess, divergence, cost, standIns, warnings } = await guesserOf(question, game, options, job);
  const playerCount = question.setup.players.length;
  return {
    async makeGame({ row, spend }) {
      const full = await guess(row, new Uint8Array(playerCount).fill(1));
      const worths = async (members: Uint8Array): Promise<Float64Array> => {
        spend?.((cost * members.length) / playerCount);
        return klWorths(full, await guess(row, members), divergence);
      };
      const [empty] = await worths(new Uint8Array(playerCount));
      return {
        ...surrogateGame(playerCount, worths, { empty, full: 0 }),
        rowsPerEvaluation: Math.max(1, cost),
      };
    },
    unit: KL_UNIT,
    details: () => (standIns.length > 0 ? { standIns } : {}),
    warnings: () => warnings,
  };
}
