import type { Score } from '../../math/metrics';
import { emptyRows, type Rows, sliceRows } from '../../models/rows';
import type { Judging } from './judges';
import { pairedKeys } from '../samplers/noise';
import type { Request, Sampler } from '../samplers/sampler';

/** A few labelled rows that are scored together. */
export interface Part {
  /** Places among the labelled rows. */
  rows: number[];
  sampler: Sampler;
}

/** A coalition is worth the metric of the mean predictions that its players allow, less that of no players. */
export interface LossGame {
  playerCount: number;
  /** Players with one value in all rows. They enter last, where their surplus is exactly zero. */
  constants: number[];
  /** In random order, so that any first few are a fair sample. */
  parts: Part[];
  judging: Judging;
  /** The worth of all players, on all rows. */
  total: Score;
  /** The labelled rows at these places. */
  rowsAt: (places: number[]) => Rows;
  /** How many of a row's columns the model takes. */
  inputCount: number;
  predict: (rows: Rows) => Promise<Float64Array>;
  /** For each labelled row in turn, and their mean over the background. */
  predictions: Float64Array;
  baseline: Float64Array;
  /** Whether draws for no players have the baseline as their mean. Their noise then cancels the next step's. */
  drawsBaseline: boolean;
}

/** One part's players entering one after another. */
export interface Walk {
  part: Part;
  order: number[];
  /** The coalitions to evaluate, by how many players have entered: in rising order, from none to all. */
  sizes: number[];
  /** All of them draw with the same random numbers. */
  seed: number;
}

const ROWS_AT_ONCE = 2048;

/**
 * For each walk, the mean prediction of each of `pairs` antithetic pairs of draws, after `drawn` earlier ones:
 * by pair, then coalition, then row, then output.
 */
export async function drawPredictions(
  game: LossGame,
  walks: Walk[],
  [drawn, pairs]: [number, number],
  checkpoint: () => Promise<void>,
): Promise<Float64Array[]> {
  const { width } = walks[0].part.sampler.domain.rows;
  const outputs = game.baseline.length;
  const most = walks.reduce(
    (count, { part, sizes }) => count + 2 * pairs * part.rows.length * sizes.length,
    0,
  );
  const queue = new Queue(game, width, most);
  const tickets: Int32Array[] = [];
  for (const walk of walks) tickets.push(await enqueue(game, walk, [drawn, pairs], queue, checkpoint));
  await queue.flush();

  return tickets.map((own) => {
    const places = own.length / (2 * pairs);
    const means = new Float64Array(pairs * places * outputs);
    for (let place = 0; place < places; place++) {
      for (let pair = 0; pair < pairs; pair++) {
        const at = 2 * (place * pairs + pair);
        for (let output = 0; output < outputs; output++) {
          means[(pair * places + place) * outputs + output] =
            (queue.answer(own[at], output) + queue.answer(own[at + 1], output)) / 2;
        }
      }
    }
    return means;
  });
}

/** Goes from all players to none, and asks the model only about the draws that a step has changed. */
async function enqueue(
  game: LossGame,
  { part, order, sizes, seed }: Walk,
  [drawn, pairs]: [number, number],
  queue: Queue,
  checkpoint: () => Promise<void>,
): Promise<Int32Array> {
  const { playerCount, judging, inputCount } = game;
  const draws = 2 * pairs;
  const count = draws * part.rows.length;
  const own = game.rowsAt(part.rows);
  const { width } = own;
  const room = emptyRows(3 * count, width);
  const whole = sliceRows(room, 0, count);
  const tickets = new Int32Array(count * sizes.length);
  const names: number[] = [];
  part.rows.forEach((row, index) => {
    const cells = sliceRows(own, index, index + 1).cells;
    for (let draw = 0; draw < draws; draw++) {
      whole.cells.set(cells, (index * draws + draw) * width);
      tickets[(sizes.length - 1) * count + index * draws + draw] = Queue.labelled(row);
    }
    for (let pair = drawn; pair < drawn + pairs; pair++)
      names.push(judging.comparesRows ? pair : index * judging.mostPairs + pair);
  });

  const keys = pairedKeys(seed, 0, names);
  let [rows, last] = [sliceRows(room, count, 2 * count), sliceRows(room, 2 * count, 3 * count)];
  last.cells.set(whole.cells);
  const members = new Uint8Array(playerCount);
  for (let coalition = sizes.length - 2; coalition >= 0; coalition--) {
    if (coalition === 0 && !game.drawsBaseline) return tickets.fill(Queue.BASELINE, 0, count);
    for (let place = 0; place < playerCount; place++)
      members[order[place]] = Number(place < sizes[coalition]);
    rows.cells.set(whole.cells);
    await part.sampler.draw({ rows, keys, ...splitPlayers(members) });
    for (let row = 0; row < count; row++) {
      const at = coalition * count + row;
      const isSame = agree(rows.cells, last.cells, row * width, inputCount);
      tickets[at] = isSame ? tickets[at + count] : queue.add(rows, row);
      if (queue.isFull) await queue.flush();
    }
    [rows, last] = [last, rows];
    await checkpoint();
  }
  return tickets;
}

function splitPlayers(members: Uint8Array): Pick<Request, 'known' | 'wanted'> {
  const [known, wanted]: number[][] = [[], []];
  for (let player = 0; player < members.length; player++) (members[player] ? known : wanted).push(player);
  return { known, wanted };
}

function agree(first: Float64Array, second: Float64Array, start: number, count: number): boolean {
  for (let at = start; at < start + count; at++) if (!Object.is(first[at], second[at])) return false;
  return true;
}

/** Gathers rows for the model. Each gets a ticket, and those below zero stand for what is known already. */
class Queue {
  static readonly BASELINE = -1;
  static labelled = (row: number): number => -2 - row;

  private readonly waiting: Rows;
  private readonly answers: Float64Array;
  private asked = 0;
  private answered = 0;

  constructor(
    private readonly game: LossGame,
    width: number,
    most: number,
  ) {
    this.waiting = emptyRows(Math.min(most, ROWS_AT_ONCE), width);
    this.answers = new Float64Array(most * game.baseline.length);
  }

  get isFull(): boolean {
    return this.asked - this.answered === this.waiting.count;
  }

  add({ cells, width }: Rows, row: number): number {
    const start = (this.asked - this.answered) * width;
    for (let column = 0; column < width; column++)
      this.waiting.cells[start + column] = cells[row * width + column];
    return this.asked++;
  }

  async flush(): Promise<void> {
    if (this.asked === this.answered) return;
    const answers = await this.game.predict(sliceRows(this.waiting, 0, this.asked - this.answered));
    this.answers.set(answers, this.answered * this.game.baseline.length);
    this.answered = this.asked;
  }

  answer(ticket: number, output: number): number {
    const { baseline, predictions } = this.game;
    if (ticket >= 0) return this.answers[ticket * baseline.length + output];
    return ticket === Queue.BASELINE
      ? baseline[output]
      : predictions[(-2 - ticket) * baseline.length + output];
  }
}
