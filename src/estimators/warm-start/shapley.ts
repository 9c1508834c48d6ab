import type { ValidCoalitions } from '../../causal/orders/coalitions';
import type { Orders } from '../../causal/orders/orders';
import { orderShare } from '../../math/counting';
import { type Score, standardErrorOf } from '../../math/metrics';
import { Moments } from '../../math/moments';
import type { Random } from '../../math/random';
import { addScaled, norm, range } from '../../math/vectors';

export interface ShapleyImportance {
  values: number[];
  /** They cover the test rows and the orders. */
  standardErrors: number[];
  /** None if every coalition was fitted. */
  orders: number;
  fits: number;
  converged: boolean;
}

export interface ShapleyPlan {
  playerCount: number;
  /** The test loss when only these players are kept. */
  loss: (kept: number[]) => Promise<Score>;
  /** For asymmetric values: the orders in which causes come first. */
  allowed?: Orders;
  random: Random;
  checkpoint: () => Promise<void>;
  progress: (done: number, total: number) => void;
  report: (interim: () => ShapleyImportance) => void;
}

/** Up to here, every coalition takes fewer fits than sampling would. */
const MOST_ENUMERATED = 7;
const PAIRS = { least: 5, most: 25 };
/** Sampling stops once the orders' error is this share of the test rows', and so adds a tenth to it. */
const ERROR_SHARE = 0.45;

/** Shapley values of the fall in test loss. Each keeps its rows' influence, so that its error covers them. */
export async function shapleyImportance(plan: ShapleyPlan): Promise<ShapleyImportance> {
  if (!plan.allowed) return plan.playerCount <= MOST_ENUMERATED ? enumerate(plan) : sampleOrders(plan);
  const valid = await plan.allowed.validCoalitions(2 ** MOST_ENUMERATED, plan.checkpoint);
  return valid ? enumerateValid(plan, valid) : sampleOrders(plan);
}

async function enumerate({ playerCount, loss, progress }: ShapleyPlan): Promise<ShapleyImportance> {
  const players = range(playerCount);
  const totals: Score[] = [];
  const fits = 2 ** playerCount;
  for (let bits = 0; bits < fits; bits++) {
    const kept = players.filter((player) => (bits >> player) & 1);
    const [score, size] = [await loss(kept), kept.length];
    for (const player of players) {
      const share = kept.includes(player)
        ? -orderShare(size - 1, playerCount - size)
        : orderShare(size, playerCount - size - 1);
      credit(totals, player, score, share);
    }
    progress(bits + 1, fits);
  }
  return enumerated(totals, fits);
}

async function enumerateValid(
  { playerCount, loss, progress }: ShapleyPlan,
  { members, steps }: ValidCoalitions,
): Promise<ShapleyImportance> {
  const totals: Score[] = [];
  for (const [coalition, flags] of members.entries()) {
    const score = await loss(range(playerCount).filter((player) => flags[player]));
    steps.players.forEach((player, step) => {
      if (steps.from[step] === coalition) credit(totals, player, score, steps.weights[step]);
      if (steps.to[step] === coalition) credit(totals, player, score, -steps.weights[step]);
    });
    progress(coalition + 1, members.length);
  }
  return enumerated(totals, members.length);
}

function enumerated(totals: Score[], fits: number): ShapleyImportance {
  const values = totals.map(({ value }) => value);
  return { values, standardErrors: totals.map(standardErrorOf), orders: 0, fits, converged: true };
}

/** An order gives each player a coalition of uniform size, as the paper's draws do, for half as many fits. */
async function sampleOrders({
  playerCount,
  loss,
  allowed,
  random,
  progress,
  report,
}: ShapleyPlan): Promise<ShapleyImportance> {
  const known = new Map<string, Score>();
  const lossOf = async (kept: number[]): Promise<Score> => {
    const key = kept.sort((a, b) => a - b).join();
    const score = known.get(key) ?? (await loss(kept));
    known.set(key, score);
    return score;
  };
  const drawAllowed = allowed?.sampler(random);
  const drawPair = (): number[][] => {
    // The reverse of an allowed order puts effects first.
    if (drawAllowed) return [[...drawAllowed()], [...drawAllowed()]];
    const drawn = random.shuffle(range(playerCount));
    return [drawn, drawn.toReversed()];
  };
  const totals: Score[] = [];
  const pairs = new Moments(playerCount);
  const estimate = (): ShapleyImportance => {
    const ofRows = totals.map((total) => standardErrorOf(total) / pairs.count);
    const ofOrders = pairs.standardErrors();
    return {
      values: [...pairs.means],
      standardErrors: ofRows.map((error, player) => Math.hypot(error, ofOrders[player])),
      orders: 2 * pairs.count,
      fits: known.size,
      converged: pairs.count >= PAIRS.least && norm(ofOrders) <= ERROR_SHARE * norm(ofRows),
    };
  };

  while (pairs.count < PAIRS.most && (pairs.count < PAIRS.least || !estimate().converged)) {
    const gains = new Float64Array(playerCount);
    for (const order of drawPair()) {
      for (const [place, player] of order.entries()) {
        const [before, after] = [
          await lossOf(order.slice(0, place)),
          await lossOf(order.slice(0, place + 1)),
        ];
        gains[player] += (before.value - after.value) / 2;
        credit(totals, player, before, 0.5);
        credit(totals, player, after, -0.5);
      }
    }
    pairs.add(gains);
    progress(pairs.count, PAIRS.most);
    if (pairs.count > 1) report(estimate);
  }
  return estimate();
}

function credit(totals: Score[], player: number, { value, influence }: Score, share: number): void {
  totals[player] ??= { value: 0, influence: new Float64Array(influence.length) };
  totals[player].value += share * value;
  addScaled(totals[player].influence, influence, share);
}
