import type { Game } from '../../games/game';
import { mean, range, sum } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Measure } from '../../protocol/results/measure';
import { descending } from '../../protocol/results/ranks';
import type { AttributionScores, Scores } from '../../protocol/results/stability';
import type { Control } from '../estimate';
import {
  affordableParts,
  type Curve,
  curveCost,
  deletionCurves,
  meanCurve,
  meanFall,
  overParts,
  sampleMean,
} from './curves';
import { scoresOf } from '../ranks/certify';

export interface Faithfulness {
  attributions: AttributionScores[];
  /** The mean over random orders. */
  random: Scores;
  randomOrders: number;
  evaluations: number;
  /** Set when the budget reached only this many of the game's parts. */
  partsUsed?: number;
}

export interface FaithfulnessOptions {
  /** Order the players by absolute value. Default: by value, which should lower the worth fastest. */
  absolute?: boolean;
  /** The most random orders to try. Default: 100. */
  randomOrders?: number;
}

/** Parts are left out before the random orders fall below this number. */
const FEWEST_ORDERS = 10;
const MOST_ORDERS = 100;
/** Curves are kept for every order and part. This bounds their memory. */
const MOST_POINTS = 2 ** 24;

/** Turns a number that is linear in a curve into its mean and standard error. */
type Meter = (read: (curve: Curve) => number) => Measure;

/** Scores each attribution by the order it puts the players in, beside random orders on the same parts. */
export async function faithfulness(
  game: Game,
  attributions: ArrayLike<number>[],
  control: Pick<Control, 'budget' | 'random' | 'checkpoint'>,
  { absolute = false, randomOrders = MOST_ORDERS }: FaithfulnessOptions = {},
): Promise<Faithfulness> {
  check(game, attributions, randomOrders);
  const orders = attributions.map((values) => descending(scoresOf(values, !absolute)));
  // Inserting in an order passes the same coalitions as deleting in its reverse.
  const own = orders.flatMap((order) => [order, order.toReversed()]);
  const fewest = Math.min(FEWEST_ORDERS, randomOrders);
  const parts = affordableParts(game, control, (part) => (own.length + fewest) * curveCost(game, part));
  const affordable = Math.min(
    control.budget / Math.max(1, sum(parts.map((part) => curveCost(game, part)))),
    MOST_POINTS / (parts.length * (game.playerCount + 1)),
  );
  const count = Math.max(fewest, Math.min(randomOrders, Math.floor(affordable) - own.length));
  const shuffled = range(count).map(() => control.random.shuffle(range(game.playerCount)));
  const { curves, evaluations } = await deletionCurves(
    game,
    [...own, ...shuffled],
    parts,
    control.checkpoint,
  );

  const randomCurves = curves.slice(own.length);
  const meterOf =
    (byPart: Curve[]): Meter =>
    (read) =>
      overParts(game, byPart.map(read));
  const byOrder = randomCurves.map(meanCurve);
  const byPart = parts.map((_, place) => meanCurve(randomCurves.map((ofOrder) => ofOrder[place])));
  /** Random orders add their own error to that of the parts. */
  const withOrders = ({ value, standardError }: Measure, read: (curve: Curve) => number): Measure => ({
    value,
    standardError: Math.hypot(standardError, sampleMean(byOrder.map(read)).standardError),
  });
  const randomMeter: Meter = (read) => withOrders(meterOf(byPart)(read), read);

  return {
    attributions: orders.map((order, index) => {
      const leads = curves[2 * index].map((curve, place) => meanFall(curve) - meanFall(byPart[place]));
      return {
        order,
        ...score(game, meterOf(curves[2 * index]), meterOf(curves[2 * index + 1])),
        advantage: withOrders(overParts(game, leads), meanFall),
      };
    }),
    random: score(game, randomMeter, randomMeter),
    randomOrders: count,
    evaluations,
    partsUsed: parts.length < game.partCount ? parts.length : undefined,
  };
}

function score(game: Game, forward: Meter, reversed: Meter): Scores {
  const last = game.playerCount;
  const deletion = range(last + 1).map((step) => forward((curve) => curve[step]));
  const start = deletion[0].value;
  const isShare = start > 0 && deletion.every(({ value }) => value >= 0);
  return {
    deletion,
    insertion: range(last + 1).map((step) => reversed((curve) => curve[last - step])),
    aopc: forward(meanFall),
    insertionGain: reversed((curve) => mean(curve) - curve[last]),
    irof: isShare ? forward((curve) => sum(curve.subarray(1)) / (start * (last + 1))) : undefined,
  };
}

function check(game: Game, attributions: ArrayLike<number>[], randomOrders: number): void {
  if (attributions.some((values) => values.length !== game.playerCount || !Number.isFinite(sum(values)))) {
    throw new InputError(
      `An attribution needs one finite value for each of the ${game.playerCount} features. Explain the same features that are scored.`,
    );
  }
  if (Number.isInteger(randomOrders) && randomOrders >= 2) return;
  throw new InputError(`An interval needs 2 random orders or more, not ${randomOrders}. Ask for more.`);
}
