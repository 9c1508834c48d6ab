import { classDivergence, type Divergence, labelDivergence, normalDivergence } from '../../../games/kl';
import { mixRows } from '../../../games/marginal';
import { columnOf } from '../../../learn/columns';
import { range, varianceOf } from '../../../math/vectors';
import type { Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import type { GameName } from '../../../protocol/options/game';
import type { Options } from '../../../protocol/options/options';
import type { StandIn } from '../../../protocol/results/stand-in';
import type { Question } from '../../explain/question';
import type { Job } from '../../job';
import { inChunks } from '../../setup/selection';
import { surrogateScorer } from '../surrogate/stand-in';

/** All of the model's outputs, from some of a row's features. */
export interface Guesser {
  /** One run of outputs for each mask. */
  guess: (row: Rows, masks: Uint8Array) => Promise<Float64Array>;
  divergence: Divergence;
  /** The model rows that one mask takes. */
  cost: number;
  standIns: StandIn[];
  warnings: string[];
}

const CHUNK_ROWS = 8192;

export async function guesserOf(
  question: Question,
  game: GameName,
  options: Options,
  job: Job,
): Promise<Guesser> {
  if (game !== 'surrogate' && game !== 'marginal') {
    throw new InputError(
      `SHAP-KL needs the whole prediction of each coalition, which the ${game} game does not give. Choose the surrogate or the marginal game.`,
    );
  }
  const divergence = await divergenceOf(question);
  if (game === 'marginal')
    return {
      guess: (row, masks) => meanOverBackground(question, row, masks),
      divergence,
      cost: question.background.count,
      standIns: [],
      warnings: [],
    };
  const { surrogate, standIn, warnings } = await surrogateScorer(question, options, job);
  return {
    guess: (row, masks) => surrogate.predict(row, masks),
    divergence,
    cost: 0,
    standIns: [standIn],
    warnings,
  };
}

export async function divergenceOf({ setup: { model }, background }: Question): Promise<Divergence> {
  if (model.task === 'classification') return model.isMultiLabel ? labelDivergence : classDivergence;
  const predictions = { ...background, width: model.outputs.length, cells: await model.predict(background) };
  return normalDivergence(model.outputs.map((_, output) => varianceOf(columnOf(predictions, output))));
}

async function meanOverBackground(
  { setup, owners, background }: Question,
  row: Rows,
  masks: Uint8Array,
): Promise<Float64Array> {
  const [playerCount, width] = [setup.players.length, setup.model.outputs.length];
  const count = masks.length / playerCount;
  const means = new Float64Array(count * width);
  // One background row after another, so that each batch holds many masks.
  for (const pairs of inChunks(range(count * background.count), CHUNK_ROWS)) {
    const members = new Uint8Array(pairs.length * playerCount);
    pairs.forEach((pair, at) =>
      members.set(
        masks.subarray((pair % count) * playerCount, ((pair % count) + 1) * playerCount),
        at * playerCount,
      ),
    );
    const parts = Int32Array.from(pairs, (pair) => Math.floor(pair / count));
    const outputs = await setup.model.predict(
      mixRows({ owners, playerCount, background }, row, { count: pairs.length, members, parts }),
    );
    pairs.forEach((pair, at) => {
      for (let output = 0; output < width; output++)
        means[(pair % count) * width + output] += outputs[at * width + output] / background.count;
    });
  }
  if (means.every(Number.isFinite)) return means;
  throw new InputError(
    `${setup.model.name} gives no number for a row of ${setup.data.table.name} that is mixed with the background. Group the columns that only make sense together.`,
  );
}
