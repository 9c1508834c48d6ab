import { kernelMasks } from '../../../learn/amortised/masks';
import { logOf, rSquared, squaredError } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { mean, range } from '../../../math/vectors';
import { logOdds } from '../../../models/links';
import { pickRows, type Rows } from '../../../models/rows';
import { numberFormat } from '../../../protocol/wording/describe';
import type { StandIn } from '../../../protocol/results/stand-in';
import { trainingPlot } from '../../../protocol/results/training';
import { countOf } from '../../../protocol/words';
import { Latest } from '../../cache';
import type { Question } from '../../explain/question';
import type { Job } from '../../job';
import { learnsFromData, type Surrogate, surrogateOf, type SurrogateSettings } from './surrogate';

/** A surrogate, read for the one number that a question explains. */
export interface SurrogateScorer {
  surrogate: Surrogate;
  /** The worth of each mask. `rows` has one row for each mask, or one for all. */
  guess(rows: Rows, masks: Uint8Array): Promise<Float64Array>;
  /** The worth of no features, and of all for each row: the model's, unless the surrogate learned the labels. */
  empty: number;
  full(rows: Rows, score: (rows: Rows) => Promise<Float64Array>): Promise<Float64Array>;
  standIn: StandIn;
  warnings: string[];
}

const JUDGED = { rows: 500, masks: 4000 };

/** Below this R² on whole rows, the user is told. */
const POOR_FIT = 0.8;

/** Each question's latest, since judging the fit takes model rows. */
const latest = new Latest<Question, SurrogateScorer>();

export function surrogateScorer(
  question: Question,
  { trainOn, epochs, appendMask, seed = question.seed, attempt }: SurrogateSettings,
  job: Job,
): Promise<SurrogateScorer> {
  const settings = { trainOn, epochs, appendMask, seed, attempt };
  return latest.get(question, [settings], () => makeScorer(question, settings, job));
}

async function makeScorer(
  question: Question,
  settings: SurrogateSettings,
  job: Job,
): Promise<SurrogateScorer> {
  const { setup, scale, output, background, backgroundScores } = question;
  const isPinned = settings.trainOn !== 'labels';
  // The mean of log-odds is not the log-odds of a mean, so that scale has a surrogate of its own.
  const isOfScore = isPinned && scale === 'logit';
  const surrogate = await surrogateOf(question, { ...settings, isOfScore }, job);
  const playerCount = setup.players.length;

  const guess = async (rows: Rows, masks: Uint8Array): Promise<Float64Array> => {
    const outputs = await surrogate.predict(rows, masks);
    return isOfScore ? outputs : scoresOf(outputs, setup.model.outputs.length, output, scale === 'logit');
  };
  const guessFull = (rows: Rows): Promise<Float64Array> =>
    guess(rows, new Uint8Array(rows.count * playerCount).fill(1));
  const [blind] = await guess(pickRows(background, [0]), new Uint8Array(playerCount));

  const heldOut = surrogate.source.rows(surrogate.details.heldOut.slice(0, JUDGED.rows));
  const [truth, whole] = [await question.scorer.score(heldOut), await guessFull(heldOut)];
  const picks = range(JUDGED.masks).map((at) => at % heldOut.count);
  const masked = await guess(
    pickRows(heldOut, picks),
    kernelMasks(picks.length, playerCount, new Random(question.seed, 3), false),
  );
  const fit = {
    rSquared: rSquared(truth, whole).value,
    fullGap: mean(truth.map((score, row) => Math.abs(score - whole[row]))),
    emptyGap: Math.abs(blind - mean(backgroundScores)),
    em3: squaredError(
      picks.map((row) => truth[row]),
      masked,
    ).value,
    trainingRows: surrogate.details.rowCount,
    heldOutRows: heldOut.count,
  };
  return {
    surrogate,
    guess,
    empty: isPinned ? mean(backgroundScores) : blind,
    full: (rows, score) => (isPinned ? score(rows) : guessFull(rows)),
    standIn: {
      name: 'Surrogate',
      description: describe(fit, isPinned),
      fit: Object.fromEntries(Object.entries(fit).filter(([, value]) => Number.isFinite(value))),
      curve: trainingPlot(surrogate.trainings[0]),
    },
    warnings: [
      ...surrogate.warnings,
      ...(learnsFromData(setup)
        ? [
            `${question.backgroundOrigin.file} has only ${countOf(background.count, 'row')}, too few to train a surrogate, so it learned from ${setup.data.table.name}. To set the features against the background alone, give it some hundreds of rows.`,
          ]
        : []),
      ...(isPinned && fit.rSquared < POOR_FIT
        ? [
            `The surrogate follows the model poorly on held-out rows${rSquaredText(fit)}, so its values may be far off. Use a larger background, or the conditional game.`,
          ]
        : []),
    ],
  };
}

/** One output of each row or, from probabilities, its log-odds or its centred score among more classes. */
function scoresOf(outputs: Float64Array, width: number, output: number, isLogit: boolean): Float64Array {
  return new Float64Array(outputs.length / width).map((_, row) => {
    const own = outputs[row * width + output];
    if (!isLogit) return own;
    if (width === 2) return logOdds(own);
    return logOf(own) - mean(outputs.subarray(row * width, (row + 1) * width).map(logOf));
  });
}

/** A model that is constant on the held-out rows leaves none. */
function rSquaredText(fit: { rSquared: number }): string {
  return Number.isFinite(fit.rSquared) ? ` (R² ${fit.rSquared.toFixed(2)})` : '';
}

function describe(
  fit: Record<'rSquared' | 'fullGap' | 'emptyGap' | 'trainingRows' | 'heldOutRows', number>,
  isPinned: boolean,
): string {
  const format = numberFormat(Math.max(fit.fullGap, fit.emptyGap), 2);

  return (
    `A network that learned from ${countOf(fit.trainingRows, 'row')} to give ${isPinned ? "the model's output" : 'the target'} from any of the features. ` +
    `On ${countOf(fit.heldOutRows, 'held-out row')} it is ${format(fit.fullGap)} from the model on average with all features${rSquaredText(fit)}, and ${format(fit.emptyGap)} with none. ` +
    (isPinned
      ? 'Both ends are pinned to the model, except in SHAP-KL. '
      : "The prediction and the baseline are the network's. ") +
    'The intervals do not cover the error of this fit.'
  );
}
