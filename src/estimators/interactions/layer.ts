import type { Game } from '../../games/game';
import { binomial } from '../../math/counting';
import type { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { BATCH_SIZE, type Plan } from '../plans';
import type { Cohort } from './cohort';

/** Among more coalitions than this, repeats are too rare to be worth avoiding. */
const MOST_RANKED = 2 ** 27;
/** Stands for any population that is drawn from with replacement. */
const COUNTLESS = 1e18;

/** Coalitions of one size with their worths. Each is kept as its side: its seats, or the others if fewer. */
export class Sample {
  count = 0;
  readonly sideSize: number;
  /** True if a side lists the absent seats. */
  readonly flipped: boolean;
  /** For each coalition, the member of the cohort that it was evaluated in. */
  members = new Int32Array(0);
  /** Each over the worth of its part's empty coalition. */
  worths = new Float64Array(0);
  private sides = new Int32Array(0);

  constructor(
    readonly cohort: Cohort,
    readonly size: number,
  ) {
    this.flipped = 2 * size > cohort.seats;
    this.sideSize = this.flipped ? cohort.seats - size : size;
  }

  side(at: number): Int32Array {
    return this.sides.subarray(at * this.sideSize, (at + 1) * this.sideSize);
  }

  reserve(count: number): void {
    const { members, worths, sides } = this;
    (this.members = new Int32Array(count)).set(members);
    (this.worths = new Float64Array(count)).set(worths);
    (this.sides = new Int32Array(count * this.sideSize)).set(sides);
  }

  /** Adds `size` coalitions in one member. `choose` fills in the side of each, in rising order. */
  plan(game: Game, member: number, size: number, choose: (side: Int32Array, at: number) => void): Plan {
    const first = this.count;
    const part = this.cohort.parts[member];
    const players = this.cohort.playersOf(member);
    this.members.fill(member, first, (this.count += size));
    const write = (flags: Uint8Array): void => {
      for (let at = 0; at < size; at++) {
        const side = this.side(first + at);
        const start = at * game.playerCount;
        choose(side, at);
        if (this.flipped) for (const player of players) flags[start + player] = 1;
        for (const seat of side) flags[start + players[seat]] ^= 1;
      }
    };
    const read = (worths: Float64Array): void => {
      for (let at = 0; at < size; at++) this.worths[first + at] = worths[at] - game.empty[part];
    };
    return { part, size, write, read };
  }
}

/** A uniform sample of a cohort's coalitions of one size, without replacement. Once complete, it is a border. */
export class Layer extends Sample {
  /** The coalitions of this size, in all of the cohort's parts. */
  readonly population: number;
  /** If there was a warm-up: its coalitions, with the subset and the pattern that each was drawn for. */
  warmUp?: { sample: Sample; places: number[]; patterns: number[] };
  /** The entries that a shuffle of all ranks, made only as far as it is read, has moved. */
  private readonly moved = new Map<number, number>();

  constructor(game: Game, cohort: Cohort, size: number) {
    super(cohort, size);
    const population = cohort.parts.length * binomial(cohort.seats, size);
    this.population = population <= MOST_RANKED || this.sideSize <= 1 ? population : COUNTLESS;
    if (this.sideSize > 0) return;
    this.count = population;
    this.members = Int32Array.from(range(population));
    this.worths = Float64Array.from(cohort.parts, (part) => (size ? game.full[part] - game.empty[part] : 0));
  }

  get isComplete(): boolean {
    return this.count === this.population;
  }

  /** Plans that bring the sample up to `count` coalitions. */
  *grow(game: Game, count: number, random: Random): Generator<Plan> {
    if (count <= this.count) return;
    this.reserve(count);
    const { seats, parts } = this.cohort;
    const ranked = this.population < COUNTLESS;
    const ways = ranked ? this.population / parts.length : 1;
    const deck = Int32Array.from(range(seats));
    while (this.count < count) {
      // Sorted, so that the coalitions of one part reach the game together.
      const ranks = new Float64Array(Math.min(BATCH_SIZE, count - this.count))
        .map((_, at) => (ranked ? this.nextRank(this.count + at, random) : random.below(parts.length)))
        .sort();
      for (let end = 0; end < ranks.length;) {
        const start = end;
        const member = Math.floor(ranks[start] / ways);
        while (ranks[end] < (member + 1) * ways) end++;
        yield this.plan(game, member, end - start, (side, at) =>
          ranked ? unrank(side, ranks[start + at] % ways, seats, ways) : deal(side, deck, random),
        );
      }
    }
  }

  private nextRank(drawn: number, random: Random): number {
    const { moved } = this;
    const pick = drawn + random.below(this.population - drawn);
    const rank = moved.get(pick) ?? pick;
    moved.set(pick, moved.get(drawn) ?? drawn);
    moved.delete(drawn);
    return rank;
  }
}

/** The side with this rank among the `ways` that there are. */
function unrank(side: Int32Array, rank: number, seats: number, ways: number): void {
  for (let seat = seats - 1, left = side.length; left > 0; seat--) {
    const without = (ways * (seat + 1 - left)) / (seat + 1);
    if (rank < without) {
      ways = without;
      continue;
    }
    side[--left] = seat;
    rank -= without;
    ways -= without;
  }
}

/** Fills `side` with a uniform choice from `deck`, in rising order. The deck is left in another order. */
export function deal(side: Int32Array, deck: Int32Array, random: Random): void {
  for (let at = 0; at < side.length; at++) {
    const pick = at + random.below(deck.length - at);
    side[at] = deck[pick];
    deck[pick] = deck[at];
    deck[at] = side[at];
  }
  side.sort();
}
