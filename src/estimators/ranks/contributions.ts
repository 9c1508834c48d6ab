import type { Coalitions, Game } from '../../games/game';
import { standardError } from '../../math/moments';
import { mean, range, sum } from '../../math/vectors';
import type { Control } from '../estimate';
import { BATCH_SIZE } from '../plans';

/** One player's Shapley value, from samples of its own. */
export interface Sampled {
  count: number;
  value: number;
  standardError: number;
  /** The largest absolute sample. */
  largest: number;
}

/**
 * Samples what one player adds to those before it in a random order, in one part at a time.
 *
 * Fixed parts are strata, and there a sample is the mean over an order and its reverse, which makes pair
 * effects exact. In a drawn game the draws are most of the noise, so each order gets a draw of its own.
 */
export class Contributions {
  /** The evaluations that one sample takes. */
  readonly cost: number;
  private readonly playersOf: number[][];
  private readonly partsOf: number[][];
  private nextDraw = 0;

  constructor(
    private readonly game: Game,
    private readonly control: Pick<Control, 'random' | 'checkpoint'>,
  ) {
    this.cost = game.drawn ? 2 : 4;
    this.playersOf = game.drawn ? [] : range(game.partCount).map((part) => game.activePlayers(part));
    this.partsOf = range(game.playerCount).map(() => []);
    this.playersOf.forEach((players, part) => players.forEach((player) => this.partsOf[player].push(part)));
  }

  /** How many parts the player can have a say in. */
  partCount(player: number): number {
    return this.game.drawn ? this.game.partCount : this.partsOf[player].length;
  }

  /** `count` fresh samples, which go to the player's parts in turn. */
  async sample(player: number, count: number): Promise<Sampled> {
    const { game, cost, control } = this;
    const partCount = this.partCount(player);
    if (partCount === 0) return { count: 0, value: 0, standardError: 0, largest: 0 };
    const parts = game.drawn ? this.draws(count) : control.random.shuffle(this.partsOf[player]);
    const samples = new Float64Array(count);
    let largest = 0;
    for (let first = 0; first < count; first += BATCH_SIZE / cost) {
      const end = Math.min(count, first + BATCH_SIZE / cost);
      const worths = await game.evaluate(this.coalitions(player, parts, first, end));
      for (let index = first, at = 0; index < end; index++) {
        for (const last = at + cost; at < last; at += 2)
          samples[index] += ((worths[at + 1] - worths[at]) * 2) / cost;
        largest = Math.max(largest, Math.abs(samples[index]));
      }
      await control.checkpoint();
    }
    // Samples from one draw share its noise, so they count as one.
    const { value, variance, freedom } = game.drawn
      ? simpleMean(partMeans(samples, parts.length))
      : count < 2 * partCount
        ? simpleMean(samples)
        : stratifiedMean(samples, partCount);
    const share = partCount / game.partCount;
    return { count, value: share * value, standardError: share * standardError(variance, freedom), largest };
  }

  /** The next draws, starting over once all have been used. */
  private draws(count: number): Int32Array {
    const { partCount } = this.game;
    const parts = new Int32Array(Math.min(count, partCount));
    for (let index = 0; index < parts.length; index++) parts[index] = this.nextDraw++ % partCount;
    return parts;
  }

  /** For each order, the player's predecessors without it and then with it. */
  private coalitions(player: number, turns: ArrayLike<number>, first: number, end: number): Coalitions {
    const { cost } = this;
    const { playerCount, drawn } = this.game;
    const { random } = this.control;
    const everyone = range(playerCount);
    const count = (end - first) * cost;
    const members = new Uint8Array(count * playerCount);
    const parts = new Int32Array(count);
    for (let index = first, at = 0; index < end; index++) {
      const part = turns[index % turns.length];
      const players = drawn ? everyone : this.playersOf[part];
      const start = at * playerCount;
      // Everyone arrives at a uniform time.
      const arrival = random.next();
      for (let seat = 0; seat < players.length; seat++) {
        const cell = start + players[seat];
        const isBefore = Number(random.next() < arrival);
        members[cell] = members[cell + playerCount] = isBefore;
        if (!drawn) members[cell + 2 * playerCount] = members[cell + 3 * playerCount] = 1 - isBefore;
      }
      for (const last = at + cost; at < last; at++) {
        members[at * playerCount + player] = at & 1;
        parts[at] = part;
      }
    }
    return { count, members, parts };
  }
}

interface Mean {
  value: number;
  variance: number;
  freedom: number;
}

/** Also serves for too few samples to measure each part's spread. Its variance then errs on the high side. */
function simpleMean(samples: Float64Array): Mean {
  const value = mean(samples);
  let squares = 0;
  for (let index = 0; index < samples.length; index++) squares += (samples[index] - value) ** 2;
  const freedom = samples.length - 1;
  return { value, variance: squares / (freedom * samples.length), freedom };
}

/** No part is left out, so only the spread within the parts is an error. */
function stratifiedMean(samples: Float64Array, partCount: number): Mean {
  const means = partMeans(samples, partCount);
  const squares = new Float64Array(partCount);
  samples.forEach(
    (sample, index) => (squares[index % partCount] += (sample - means[index % partCount]) ** 2),
  );
  const counts = squares.map((_, part) => Math.ceil((samples.length - part) / partCount));
  const shares = squares.map((square, part) => square / (counts[part] * (counts[part] - 1)));
  // Satterthwaite's degrees of freedom.
  const freedom = sum(shares) ** 2 / sum(shares.map((share, part) => share ** 2 / (counts[part] + 1)));
  return { value: mean(means), variance: sum(shares) / partCount ** 2, freedom };
}

function partMeans(samples: Float64Array, partCount: number): Float64Array {
  if (samples.length === partCount) return samples;
  const totals = new Float64Array(partCount);
  samples.forEach((sample, index) => (totals[index % partCount] += sample));
  return totals.map((total, part) => total / Math.ceil((samples.length - part) / partCount));
}
