import { squaredError } from '../../../learn/network/layers';
import type { Feeds } from '../../../learn/network/network';
import { input } from '../../../learn/network/tensor';
import { labelVariance } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { mean, range, sum } from '../../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import type { Question } from '../../explain/question';
import type { Job } from '../../job';
import { inChunks } from '../../setup/selection';
import { drawCoalition } from './coalitions';
import type { Course, Split } from './course';

/** A row, the players that are present, and the background row that fills in for the others. */
interface Example {
  cells: Float64Array;
  members: Uint8Array;
  part: number;
}

const CHUNK = 2048;
/** How many of the examples are mixed from two rows, which frees the training from the size of the table. */
const MIXED_SHARE = 0.5;
/** What part of the budget goes to held-out rows, whole and masked each. */
const HELD_OUT_SHARE = 0.1;

/**
 * Teaches the model's marginal game. Each example is scored against one background row, and the least squared
 * error lies at the mean over all of them, which is the coalition's worth.
 */
export async function distilCourse(
  question: Question,
  table: Rows,
  { rows, heldOut }: Split,
  budget: number,
  job: Job,
): Promise<Course> {
  const { background, backgroundScores, seed } = question;
  const playerCount = question.setup.players.length;
  const baseline = mean(backgroundScores);
  const random = new Random(seed, 2);
  const own = (row: number): Float64Array => pickRows(table, [row]).cells;

  const checked = Math.floor(HELD_OUT_SHARE * budget);
  const whole = heldOut
    .slice(0, checked)
    .map((row) => ({ cells: own(row), members: new Uint8Array(playerCount).fill(1), part: 0 }));
  const parts = Math.min(background.count, Math.floor(Math.sqrt(checked)));
  const masked = range(Math.min(CHUNK, Math.floor(checked / parts))).map((at) => ({
    cells: own(heldOut[at % heldOut.length]),
    members: drawCoalition(playerCount, random, 0),
    part: 0,
  }));
  const predictions = await scoreExamples(question, whole);
  const worths = [];
  for (const example of masked) {
    await job.checkpoint();
    const copies = random.sample(background.count, parts).map((part) => ({ ...example, part }));
    worths.push(mean(await scoreExamples(question, copies)));
  }

  // Examples are drawn again from their numbers, so only their targets take memory.
  const exampleOf = (number: number): Example =>
    drawExample(question, table, rows, new Random(seed, 3, number));
  const numbers = range(budget - whole.length - masked.length * parts);
  const targets = new Float64Array(numbers.length);
  for (const chunk of inChunks(numbers, CHUNK)) {
    await job.checkpoint();
    const examples = chunk.map(exampleOf);
    const scores = await scoreExamples(question, examples);
    // The background row's own score is noise with a known mean, which counts for more as more players are absent.
    examples.forEach(({ members, part }, at) => {
      targets[chunk[at]] =
        scores[at] - (1 - sum(members) / playerCount) * (backgroundScores[part] - baseline);
    });
  }

  const spread = Math.sqrt(labelVariance(targets).value);
  const feedsOf = (examples: Example[], wanted: ArrayLike<number>): Feeds => {
    const feeds = {
      rows: new Float32Array(examples.length * table.width),
      mask: new Float32Array(examples.length * playerCount),
      target: Float32Array.from(wanted, (target) => (target - baseline) / (spread || 1)),
    };
    examples.forEach(({ cells, members }, at) => {
      feeds.rows.set(cells, at * table.width);
      feeds.mask.set(members, at * playerCount);
    });
    return feeds;
  };
  const batch = (picks: number[]): Feeds =>
    feedsOf(
      picks.map(exampleOf),
      picks.map((pick) => targets[pick]),
    );
  // The few held-out rows of a small table would pick the best epoch by chance.
  const judged = numbers.splice(0, Math.min(CHUNK, checked));
  return {
    isDistilled: true,
    outputCount: 1,
    scaling: { offsets: [baseline], spread },
    lossName: 'Squared error, over the variance',
    lossOf: (outputs) => squaredError(outputs, input('target', [1])),
    examples: numbers,
    batch,
    heldOut: batch(judged),
    checks: [
      { name: 'rSquared', feeds: feedsOf(whole, predictions), truth: predictions },
      { name: 'maskedRSquared', feeds: feedsOf(masked, worths), truth: worths },
    ],
    modelRows: budget,
  };
}

function drawExample(
  { setup: { players }, background }: Question,
  table: Rows,
  rows: number[],
  random: Random,
): Example {
  const { cells } = pickRows(table, [rows[random.below(rows.length)]]);
  if (random.next() < MIXED_SHARE) {
    const other = rows[random.below(rows.length)] * table.width;
    for (const { slots } of players) {
      if (random.next() < 0.5) for (const slot of slots) cells[slot] = table.cells[other + slot];
    }
  }
  return { cells, members: drawCoalition(players.length, random), part: random.below(background.count) };
}

async function scoreExamples(
  { setup, scorer, background, owners }: Question,
  examples: Example[],
): Promise<Float64Array> {
  const { width } = background;
  const mixed = emptyRows(examples.length, width);
  examples.forEach(({ cells, members, part }, at) => {
    for (let slot = 0; slot < width; slot++)
      mixed.cells[at * width + slot] = members[owners[slot]]
        ? cells[slot]
        : background.cells[part * width + slot];
  });
  const scores = await scorer.score(mixed);
  const odd = scores.find((score) => !Number.isFinite(score));
  if (odd === undefined) return scores;
  throw new InputError(
    `${setup.model.name} gives ${odd} for a row that is mixed from those of ${setup.data.table.name}. ` +
      'Group the columns that only make sense together, or train on the labels.',
  );
}
