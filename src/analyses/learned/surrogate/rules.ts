import { surrogateGame } from '../../../games/surrogate';
import type { Question } from '../../explain/question';
import { type Rules, unreadFeatures } from '../../explain/rules/rules';
import type { Job } from '../../job';
import { surrogateScorer } from './stand-in';
import type { SurrogateSettings } from './surrogate';

/** The conditional game, as a network has learned it from the background. */
export async function surrogateRules(
  question: Question,
  settings: SurrogateSettings,
  job: Job,
): Promise<Rules> {
  const scorer = await surrogateScorer(question, settings, job);
  const unread = await unreadFeatures(question);
  return {
    async makeGame({ row, score }) {
      const [full] = await scorer.full(row, score);
      const ends = { empty: scorer.empty, full };
      return surrogateGame(question.setup.players.length, (members) => scorer.guess(row, members), ends);
    },
    details: () => ({ unread, standIns: [scorer.standIn] }),
    warnings: () => scorer.warnings,
  };
}
