import type { Game } from '../../games/game';
import { addScaled, centred, dot, mean, range } from '../../math/vectors';
import type { Control } from '../estimate';
import { enumerationCost, everyCoalition } from '../exact';
import { affordableParts } from '../faithfulness/curves';
import { type Plan, runPlans } from '../plans';
import { coalitionPlan } from './draws';
import { COALITIONS_PER_SEAT, scoreOf } from './regression';
import { drawCoalition } from './weighting';

/** Evaluated coalitions of one part, split into an additive game and what that leaves. */
interface Sample {
  players: number[];
  /** One run of flags for each coalition. */
  flags: Uint8Array;
  terms: Float64Array;
  residuals: Float64Array;
  /** The probabilities that the coalitions were drawn with. Unset if they are all there are. */
  drawnAt?: Float64Array;
}

/** Coalitions that are evaluated once and then reweighted, to give the values at other probabilities. */
export interface Pool {
  samples: Sample[];
  evaluations: number;
}

/** The search reads a pool at every step, so a larger one would cost more time than the model does. */
const MOST_COALITIONS = 2 ** 16;
const SWEEPS = 8;

/** Draws at the probabilities `kept`, from as many parts as the budget reaches. */
export async function drawPool(
  game: Game,
  control: Pick<Control, 'budget' | 'random' | 'checkpoint'>,
  kept: Float64Array,
): Promise<Pool> {
  const { random, checkpoint } = control;
  const share = Math.floor(Math.min(control.budget, MOST_COALITIONS) / game.partCount);
  const countFor = (seats: number): number => Math.max(share, COALITIONS_PER_SEAT.fewest * (seats + 1));
  const parts = affordableParts(game, control, (part) => {
    const seats = game.activePlayers(part).length;
    return Math.min(enumerationCost(seats), countFor(seats));
  });

  const samples: Sample[] = [];
  function* plans(): Generator<Plan> {
    for (const part of parts) {
      const players = game.activePlayers(part);
      const seats = players.length;
      if (enumerationCost(seats) <= countFor(seats)) {
        const residuals = new Float64Array(2 ** seats);
        const flags = new Uint8Array(residuals.length * seats).map(
          (_, at) => (Math.floor(at / seats) >> (at % seats)) & 1,
        );
        samples.push({ players, flags, terms: new Float64Array(seats), residuals });
        yield* everyCoalition(game, part, players, (coalition, worth) => (residuals[coalition] = worth));
        continue;
      }
      const coalitions = range(countFor(seats)).map(() => drawCoalition({ kept }, players, random));
      const flags = new Uint8Array(coalitions.length * seats);
      coalitions.forEach((coalition, index) => flags.set(coalition, index * seats));
      yield coalitionPlan({ game, part, players, random }, coalitions, false, (worths) =>
        samples.push({ players, flags, drawnAt: kept, ...backfit(flags, worths, seats) }),
      );
    }
  }
  return { samples, evaluations: await runPlans(game, plans(), checkpoint) };
}

/** Least squares, one player at a time. Independent flags make it settle in a few sweeps, however many there are. */
function backfit(
  flags: Uint8Array,
  worths: Float64Array,
  seats: number,
): Pick<Sample, 'terms' | 'residuals'> {
  const columns = range(seats).map((seat) => centred(worths.map((_, index) => flags[index * seats + seat])));
  const lengths = columns.map((column) => dot(column, column) || 1);
  const terms = new Float64Array(seats);
  const residuals = centred(worths);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    columns.forEach((column, seat) => {
      const step = dot(column, residuals) / lengths[seat];
      terms[seat] += step;
      addScaled(residuals, column, -step);
    });
  }
  return { terms, residuals };
}

/** The values at the probabilities `kept`. */
export function valuesAt({ samples }: Pool, kept: Float64Array): Float64Array {
  const totals = new Float64Array(kept.length);
  for (const sample of samples) {
    const { players, terms } = sample;
    const own = terms.slice();
    visit(sample, kept, (weighted, scores) => addScaled(own, scores, weighted));
    players.forEach((player, seat) => (totals[player] += own[seat] / samples.length));
  }
  return totals;
}

/** The gradient, in the probabilities, of the values' product with `slopes`. No value depends on its own. */
export function gradientAt({ samples }: Pool, kept: Float64Array, slopes: Float64Array): Float64Array {
  const gradient = new Float64Array(kept.length);
  for (const sample of samples) {
    const { players } = sample;
    const own = Float64Array.from(players, (player) => slopes[player]);
    visit(sample, kept, (weighted, scores) => {
      const total = dot(own, scores);
      for (let seat = 0; seat < players.length; seat++)
        gradient[players[seat]] += weighted * scores[seat] * (total - own[seat] * scores[seat]);
    });
  }
  return gradient.map((slope) => slope / samples.length);
}

/** The share of the sampled coalitions that still count, in effect, once they are reweighted to `kept`. */
export function effectiveShare({ samples }: Pool, kept: Float64Array): number {
  const shares = samples.flatMap(({ players, drawnAt }) =>
    drawnAt
      ? players.reduce(
          (share, at) => share / (kept[at] ** 2 / drawnAt[at] + (1 - kept[at]) ** 2 / (1 - drawnAt[at])),
          1,
        )
      : [],
  );
  return shares.length > 0 ? mean(shares) : 1;
}

/** Gives `take` each coalition's residual, weighted to its probability under `kept`, and its players' scores. */
function visit(
  { players, flags, residuals, drawnAt }: Sample,
  kept: Float64Array,
  take: (weighted: number, scores: Float64Array) => void,
): void {
  const seats = players.length;
  const table = (entry: (flag: number, player: number) => number): Float64Array =>
    Float64Array.from(players.flatMap((player) => [entry(0, player), entry(1, player)]));
  const chance = (flag: number, probability: number): number => (flag ? probability : 1 - probability);
  const ratios = table(
    (flag, player) => chance(flag, kept[player]) / (drawnAt ? chance(flag, drawnAt[player]) : 1),
  );
  const choices = table((flag, player) => scoreOf(flag, kept[player]));
  const scores = new Float64Array(seats);
  for (let index = 0; index < residuals.length; index++) {
    let weighted = drawnAt ? residuals[index] / residuals.length : residuals[index];
    for (let seat = 0; seat < seats; seat++) {
      const choice = 2 * seat + flags[index * seats + seat];
      weighted *= ratios[choice];
      scores[seat] = choices[choice];
    }
    take(weighted, scores);
  }
}
