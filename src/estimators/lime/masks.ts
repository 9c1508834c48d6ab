import { type Game, playersActiveAnywhere } from '../../games/game';
import { bitCount } from '../../math/counting';
import type { Random } from '../../math/random';
import { mean, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { LIME_DEFAULTS } from '../../protocol/options/lime';
import { countOf } from '../../protocol/words';
import { everyCoalition, writeCoalitions } from '../exact';
import { runPlans } from '../plans';
import { explainLocally, type LocalControl } from './local';
import {
  blockSize,
  checkScores,
  checkWidth,
  emptySamples,
  MOST_CODES,
  type Neighbourhood,
  type Samples,
  type Unit,
  variedPlayers,
} from './neighbourhood';
import { checkFitOptions, type FitOptions, fitSurrogate, type LocalEstimate } from './surrogate';

export interface MaskOptions extends FitOptions {
  /** σ in the kernel exp(-masked / σ²). Infinity weighs all coalitions alike. */
  width?: number;
  /** Sample even where the budget covers every coalition. */
  sampled?: boolean;
}

/** Three pairs of draws give a spread. */
const FEWEST_DRAWS = 6;

/** LIME (Ribeiro et al.): fair coins choose the coalitions, and a kernel weighs them. The penalty is 1 unless set. */
export function lime(game: Game, control: LocalControl, options: MaskOptions = {}): Promise<LocalEstimate> {
  return explainByMasks(game, control, { ...options, penalty: options.penalty ?? 1 }, false);
}

/** GLIME-Binomial (Tan et al.): LIME's limit, with the kernel folded into the coins so that every sample counts. */
export function binomialGlime(
  game: Game,
  control: LocalControl,
  options: MaskOptions = {},
): Promise<LocalEstimate> {
  return explainByMasks(game, control, options, true);
}

/** The chance that GLIME-Binomial masks a player. */
export function maskChance(width: number): number {
  return 1 / (1 + Math.exp(width ** -2));
}

/** The width at which GLIME-Binomial masks `masked` players on average. */
export function widthForMasked(masked: number, playerCount: number): number {
  if (!(masked > 0 && masked <= playerCount / 2)) {
    throw new InputError(
      `No width masks ${masked} of ${countOf(playerCount, 'feature')} on average. Give a number above 0 and up to ${playerCount / 2}.`,
    );
  }
  return Math.log(playerCount / masked - 1) ** -0.5;
}

async function explainByMasks(
  game: Game,
  control: LocalControl,
  options: MaskOptions,
  folded: boolean,
): Promise<LocalEstimate> {
  const { width = LIME_DEFAULTS.maskWidth, sampled } = options;
  checkWidth(width, Infinity);
  checkFitOptions(options);
  const chance = folded ? maskChance(width) : 0.5;
  const neighbourhood = maskNeighbourhood(game, folded ? 0 : width ** -2, (flags, random) => {
    for (let column = 0; column < flags.length; column++) flags[column] = Number(random.next() >= chance);
  });
  const count = variedPlayers(neighbourhood.units).length;
  const isCheap = (2 ** count - 2) * game.partCount <= control.budget && 2 ** count * count <= MOST_CODES;
  // Below this width the weights of an enumeration would leave the range of doubles.
  if (isCheap && !sampled && !game.drawn && width >= 0.1)
    return enumerated(game, neighbourhood.units, width, options, control.checkpoint);

  const withParts = (estimate: LocalEstimate): LocalEstimate => {
    const used = Math.min(estimate.evaluations, 2 * (neighbourhood.period ?? Infinity));
    return used < game.partCount ? { ...estimate, partsUsed: used } : estimate;
  };
  const report = control.report && ((estimate: LocalEstimate) => control.report?.(withParts(estimate)));
  return withParts(await explainLocally(neighbourhood, { ...control, report }, options));
}

/**
 * Coalitions from `choose`, with weights exp(-decay × masked). Each is evaluated in two parts, which tells
 * the noise between parts from what a surrogate misses. A drawn game's parts are taken in order.
 */
export function maskNeighbourhood(
  game: Game,
  decay: number,
  choose: (flags: Float64Array, random: Random) => void,
): Neighbourhood {
  const { playerCount, partCount, drawn } = game;
  if (drawn && partCount < FEWEST_DRAWS) {
    throw new InputError(
      `No standard error can be had from ${countOf(partCount, 'draw')}. Ask for ${FEWEST_DRAWS} or more.`,
    );
  }
  const active = new Set(playersActiveAnywhere(game));
  const units = range(playerCount).map((player): Unit => (active.has(player) ? 'presence' : 'fixed'));
  const players = variedPlayers(units);
  const blocks = partCount > 1 ? 'twins' : 'single';
  const size = blockSize({ blocks });
  const period = drawn ? Math.floor(partCount / 2) : undefined;

  const draw = async (blockCount: number, random: Random, first: number): Promise<Samples> => {
    const count = blockCount * size;
    const { codes, logWeights } = emptySamples(count, players.length);
    const members = new Uint8Array(count * playerCount).fill(1);
    const parts = new Int32Array(count);
    const flags = new Float64Array(players.length);
    for (let sample = 0; sample < count; sample++) {
      if (sample % size === 0) choose(flags, random);
      codes.cells.set(flags, sample * flags.length);
      for (let column = 0; column < flags.length; column++) {
        members[sample * playerCount + players[column]] = flags[column];
        logWeights[sample] -= decay * (1 - flags[column]);
      }
      parts[sample] = period ? (2 * first + sample) % (2 * period) : random.below(partCount);
    }
    return { codes, logWeights, scores: checkScores(await game.evaluate({ count, members, parts })) };
  };
  return { units, blocks, period, span: Math.abs(mean(game.full) - mean(game.empty)), draw };
}

/** The limit of both methods, from every coalition in every part. A penalty vanishes in that limit. */
async function enumerated(
  game: Game,
  units: Unit[],
  width: number,
  options: FitOptions,
  checkpoint: () => Promise<void>,
): Promise<LocalEstimate> {
  const players = variedPlayers(units);
  const everyone = 2 ** players.length - 1;
  const samples = emptySamples(everyone + 1, players.length);
  const { codes, logWeights, scores } = samples;
  writeCoalitions(codes.cells, players.length, range(players.length), 0);
  for (let coalition = 0; coalition <= everyone; coalition++)
    logWeights[coalition] = -bitCount(everyone - coalition) / width ** 2;
  scores.fill(mean(game.empty));
  const plans = range(game.partCount).flatMap((part) => [
    ...everyCoalition(game, part, players, (coalition, gain) => (scores[coalition] += gain / game.partCount)),
  ]);
  const evaluations = await runPlans(game, plans, checkpoint);
  checkScores(scores);
  const estimate = await fitSurrogate(
    { units, blocks: 'single', exact: true },
    samples,
    { ...options, penalty: 0 },
    checkpoint,
  );
  return { ...estimate, evaluations };
}
