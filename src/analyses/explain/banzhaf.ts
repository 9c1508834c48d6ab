import { coalitionBound, convergenceFactor } from '../../estimators/banzhaf/bounds';
import { dynamicBanzhaf, leastTuningBudget } from '../../estimators/banzhaf/dynamic';
import { OBJECTIVES } from '../../estimators/banzhaf/objectives';
import { semivalues } from '../../estimators/banzhaf/semivalues';
import { evenWeighting, type Weighting } from '../../estimators/banzhaf/weighting';
import type { Estimate } from '../../estimators/estimate';
import type { Game } from '../../games/game';
import { InputError } from '../../protocol/errors';
import type { Options } from '../../protocol/options/options';
import { type BanzhafMethod, RANK_DEFAULTS } from '../../protocol/options/rank';
import { BOUND_GUARANTEE } from '../../protocol/wording/sample-size';
import { listOf, quote } from '../../protocol/words';
import type { Job } from '../job';
import { type Attempt, explainWith } from './black-box';
import type { Inquiry } from './inquiry';

/** The method that reads each option. */
const METHOD_OF = {
  keep: 'weighted-banzhaf',
  probabilities: 'dynamic-banzhaf',
  objective: 'dynamic-banzhaf',
  betaShape: 'beta-shapley',
} satisfies { [Key in keyof Options]?: BanzhafMethod };

/** Explains one row by a value of the Banzhaf family. `report` gets the interim estimates. */
export async function explainByBanzhaf(
  inquiry: Inquiry,
  method: BanzhafMethod,
  row: number,
  job: Job,
  report?: (attempt: Attempt) => void,
): Promise<Attempt> {
  const { order, options } = inquiry;
  if (order || options.outcome) {
    throw new InputError(
      `The method "${method}" cannot ${order ? 'give asymmetric values' : 'explain the outcome'}. Use the method "auto".`,
    );
  }
  const weighting = weightingOf(inquiry, method);
  const { objective = 'deletion' } = options;
  const additive =
    weighting !== undefined && 'alpha' in weighting && weighting.alpha === 1 && weighting.beta === 1;
  const attempt = await explainWith(inquiry, row, job, report, {
    additive,
    leastBudget: weighting ? () => 0 : (game: Game) => 8 * leastTuningBudget(game),
    async estimate(game, control): Promise<Estimate & Pick<Attempt['explanation'], 'tuning'>> {
      if (weighting) return semivalues(game, control, weighting);
      const { kept, tuned, score, plainScore, smoothScore, smoothScoreBound, ...estimate } =
        await dynamicBanzhaf(game, control, OBJECTIVES[objective]);
      const noiseFactor = convergenceFactor(kept) / convergenceFactor(evenWeighting(kept.length).kept);
      return {
        ...estimate,
        tuning: {
          objective,
          probabilities: [...kept],
          tuned,
          score,
          plainScore,
          smoothScore,
          smoothScoreBound,
          noiseFactor,
        },
      };
    },
  });
  const kept = weighting && 'kept' in weighting ? weighting.kept : attempt.explanation.tuning?.probabilities;
  if (!kept) return attempt;
  const log10SampleBound = Math.log10(coalitionBound(kept, 1, BOUND_GUARANTEE.error, BOUND_GUARANTEE.risk));
  return { ...attempt, explanation: { ...attempt.explanation, log10SampleBound } };
}

/** How the coalitions are weighted, in words. Undefined if the method or its name says all. */
export function describeWeighting({
  method,
  keep = RANK_DEFAULTS.keep,
  probabilities,
  betaShape = RANK_DEFAULTS.betaShape,
}: Options): string | undefined {
  if (method === 'weighted-banzhaf') return `keeping each feature with probability ${keep}`;
  if (method === 'beta-shapley') return `with shape ${betaShape}`;
  return method === 'dynamic-banzhaf' && probabilities !== undefined
    ? `with probabilities ${probabilities}`
    : undefined;
}

export function idleBanzhafOptions(options: Options): string[] {
  return Object.entries(METHOD_OF)
    .filter(([key, method]) => options[key as keyof Options] !== undefined && options.method !== method)
    .map(
      ([key, method]) => `The option ${quote(key)} has no effect, as it belongs to the method "${method}".`,
    );
}

/** Undefined if the probabilities are to be tuned. */
function weightingOf({ question, options }: Inquiry, method: BanzhafMethod): Weighting | undefined {
  const features = question.setup.players.map(({ name }) => name);
  const {
    keep = RANK_DEFAULTS.keep,
    betaShape = RANK_DEFAULTS.betaShape,
    probabilities,
    objective,
  } = options;
  if (method === 'banzhaf') return evenWeighting(features.length);
  if (method === 'weighted-banzhaf') return evenWeighting(features.length, keep);
  if (method === 'beta-shapley') return readShape(betaShape);
  if (probabilities === undefined) return undefined;
  if (objective)
    throw new InputError(
      'Probabilities are either set by hand or tuned for an objective. Give one of the two.',
    );
  return readProbabilities(probabilities, features);
}

function readShape(text: string): Weighting {
  const shape = text.split(',').map(Number);
  if (shape.length === 2 && shape.every((number) => number > 0)) return { alpha: shape[0], beta: shape[1] };
  throw new InputError(`${quote(text)} is no Beta shape. Write two positive numbers, like 16,1.`);
}

function readProbabilities(text: string, features: string[]): Weighting {
  const { kept } = evenWeighting(features.length);
  for (const item of text.split(',')) {
    const at = item.lastIndexOf('=');
    const [name, probability] = [item.slice(0, at).trim(), Number(item.slice(at + 1))];
    if (at < 1 || !(probability > 0 && probability < 1)) {
      throw new InputError(
        `${quote(item)} is no feature with a probability above 0 and below 1. Write them like age=0.3,income=0.7.`,
      );
    }
    if (!features.includes(name)) {
      throw new InputError(
        `The probabilities name ${quote(name)}, which is no feature. Choose among ${listOf(features)}.`,
      );
    }
    kept[features.indexOf(name)] = probability;
  }
  return { kept };
}
