import type { RetrainingGame } from '../../games/retraining/retraining';
import type { Random } from '../../math/random';
import { norm, range } from '../../math/vectors';
import { gainsFrom } from '../rows/long-walk';
import { Arms, type Line } from './arms';

export interface BanditControl extends Partial<Line> {
  /** How many players are sampled from one set, with one refit each and one for the set. */
  blockSize: number;
  /** The smallest set that they join. With 0 and blocks of one, mean rewards are Shapley values. */
  leastSize: number;
  /** Blocks that the index chooses. */
  rounds: number;
  /** Further blocks, of the undecided players with the fewest samples. The index leaves those after one large reward. */
  checks: number;
  alpha: number;
  leastChange?: number;
  isOutOfTime?: () => boolean;
  random: Random;
  checkpoint: () => Promise<void>;
  progress?: (share: number) => void;
}

export type Ending = 'rounds' | 'decided' | 'time' | 'steady';

export interface BanditEstimate extends Line {
  arms: Arms;
  /** Blocks after the first pass. */
  rounds: number;
  ending: Ending;
}

/** The default margin, as a share of the root mean square of the first rewards. */
const MARGIN_SHARE = 0.1;
/** For first rewards that are all zero. */
const FALLBACK_MARGIN = 1e-6;
const STEADY_ROUNDS = 5;

/** Namba et al.'s Thresholding Data Shapley: samples most where it is least clear on which side a value lies. */
export async function thresholdValues(game: RetrainingGame, control: BanditControl): Promise<BanditEstimate> {
  const { blockSize, rounds, checks, alpha, leastChange = 0, random, progress } = control;
  const count = game.playerCount;
  const arms = new Arms(count);
  const blocks = Math.ceil(count / blockSize) + rounds + checks;
  let done = 0;
  const pull = async (block: number[]): Promise<number> => {
    const rewards = await sampleBlock(game, block, control);
    progress?.(++done / blocks);
    return block.reduce((most, player, at) => Math.max(most, arms.add(player, rewards[at])), 0);
  };

  const shuffled = random.shuffle(range(count));
  for (let first = 0; first < count; first += blockSize) await pull(shuffled.slice(first, first + blockSize));
  const margin = control.margin ?? ((MARGIN_SHARE * norm(arms.means)) / Math.sqrt(count) || FALLBACK_MARGIN);
  const line = { margin, threshold: control.threshold ?? -margin };

  for (let round = 0, steady = 0; ; round++) {
    const end = (ending: Ending): BanditEstimate => ({ ...line, arms, rounds: round, ending });
    if (round === rounds + checks) return end('rounds');
    if (steady === STEADY_ROUNDS) return end('steady');
    if (control.isOutOfTime?.()) return end('time');
    const verdicts = round < rounds ? undefined : arms.verdicts(line, alpha);
    const open = range(count).filter((player) => !verdicts || verdicts[player] === 'undecided');
    if (open.length === 0) return end('decided');
    const block = lowest(verdicts ? arms.counts : arms.indices(line), open, blockSize, random);
    steady = (await pull(block)) < leastChange ? steady + 1 : 0;
  }
}

/** In random order, with ties broken at random. */
export function lowest(indices: Float64Array, players: number[], count: number, random: Random): number[] {
  // Sorting bare numbers is far quicker than sorting players by them, and leaves few players to sort.
  const numbers = new Float64Array(players.map((player) => indices[player])).sort();
  const limit = numbers[Math.min(count, players.length) - 1];
  const low = random.shuffle([...players]).filter((player) => indices[player] <= limit);
  const sorted = low.sort((a, b) => indices[a] - indices[b]);
  return random.shuffle(sorted.slice(0, count));
}

/** What each player of `block` gains as they join, one by one, a random set of the others. */
export async function sampleBlock(
  game: RetrainingGame,
  block: number[],
  { leastSize, random, checkpoint }: Pick<BanditControl, 'leastSize' | 'random' | 'checkpoint'>,
): Promise<Float64Array> {
  const members = new Set(block);
  const others = random.shuffle(range(game.playerCount).filter((player) => !members.has(player)));
  const size = leastSize + random.below(others.length - leastSize + 1);
  return (await gainsFrom(game, [...others.slice(0, size), ...block], size, checkpoint)).subarray(size);
}
