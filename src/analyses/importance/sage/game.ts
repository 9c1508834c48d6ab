import { ordersOf } from '../../../causal/orders/orders';
import type { LossGame, Part } from '../../../games/loss/loss';
import { type Judging, judgingOf } from '../../../games/loss/judges';
import { independentSampler } from '../../../games/samplers/empirical';
import type { FittedSampler } from '../../../games/samplers/fit';
import type { Sampler } from '../../../games/samplers/sampler';
import { columnOf } from '../../../learn/columns';
import { difference } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { mean, range } from '../../../math/vectors';
import { pickRows, type Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { choiceOf, type GameChoice, gameOf } from '../../../protocol/options/game-choices';
import type { Options } from '../../../protocol/options/options';
import { SAGE_DEFAULTS } from '../../../protocol/options/sage';
import { countOf } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import { domainOf } from '../../explain/rules/rules';
import { checkFiniteMixes } from '../../setup/finite';
import { inChunks } from '../../setup/selection';
import { type Labelled, labelledRows } from '../labelled';
import type { Assignment } from '../method';
import { fitBackground, isNormalSampler, openBackground } from './background';

/** A study as a game of its metric. */
export interface SageGame {
  game: LossGame;
  choice: GameChoice;
  inquiry: Inquiry;
  labelled: Labelled;
  /** One for each fold of the background. The marginal game fits none. */
  samplers: FittedSampler[];
  /** For asymmetric values: gives orders in which causes come first. */
  orderSampler?: (random: Random) => () => number[];
  /** In model rows. */
  budget: number;
  warnings: string[];
}

const FEWEST_PARTS = 5;
/** Rows that share an order: enough to compare with each other, or to share a normal sampler's set-up. */
const PART_SIZES = { compared: 12, normal: 4 };

export async function openSageGame(assignment: Assignment): Promise<SageGame> {
  const { method, study, job } = assignment;
  const { options } = study;
  const choice = chooseGame(options, study.graph !== undefined, method === 'd-sage');
  const isMarginal = choice.game === 'marginal';
  const first = await openBackground(assignment, isMarginal, options.sampler);
  const labelled = await labelledRows(first.question.setup, options, job);
  const { rows, width, predictions, isLoss } = labelled;

  const { inquiry, folds } = isMarginal ? { inquiry: first } : await fitBackground(assignment, first);
  const { question, order } = inquiry;
  const { setup, background, backgroundScores, seed } = question;
  // With the background in order of prediction, an antithetic pair takes a low row and a high one.
  const ranked = range(background.count).sort((a, b) => backgroundScores[a] - backgroundScores[b]);
  const plain = independentSampler({ ...domainOf(question), rows: pickRows(background, ranked) });

  const predict = (some: Rows): Promise<Float64Array> => predictMixed(labelled, some);
  const scores = await predict(background);
  const baseline = new Float64Array(width).map((_, output) =>
    mean(scores.filter((_, at) => at % width === output)),
  );
  const [blind, full] = [predictions.map((_, at) => baseline[at % width]), predictions].map(labelled.score);
  const judging = judgingOf(labelled);
  const isNormal = isNormalSampler(folds?.samplers[0].name);
  const size = judging.comparesRows
    ? Math.max(2, Math.min(PART_SIZES.compared, Math.floor(rows.length / 20)))
    : isNormal && rows.length >= 2000
      ? PART_SIZES.normal
      : 1;
  const game: LossGame = {
    playerCount: setup.players.length,
    constants: constantPlayers(labelled, background),
    parts: dealParts(labelled, judging, size, (row) => folds?.samplerOf(row) ?? plain, new Random(seed, 5)),
    judging,
    total: isLoss ? difference(blind, full) : difference(full, blind),
    rowsAt: (places) => setup.data.rows(places.map((place) => rows[place])),
    inputCount: setup.inputCount,
    predict,
    predictions,
    baseline,
    drawsBaseline: isMarginal,
  };
  const orders = order && (await ordersOf(order, job.checkpoint));
  return {
    game,
    choice,
    inquiry,
    labelled,
    samplers: folds?.samplers ?? [],
    orderSampler: orders && ((random) => orders.sampler(random)),
    budget: options.budget ?? (isMarginal || isNormal ? SAGE_DEFAULTS.budget : SAGE_DEFAULTS.slowBudget),
    warnings: [...setup.warnings, ...labelled.warnings, ...inquiry.warnings, ...(folds?.warnings ?? [])],
  };
}

function chooseGame(options: Options, hasGraph: boolean, skips: boolean): GameChoice {
  // SAGE has no causal game, so a graph implies the conditional one.
  const game = options.game ?? (skips || hasGraph ? 'conditional' : undefined);
  const choice = choiceOf(gameOf({ ...options, outcome: undefined, game }, hasGraph));
  if (skips && choice.game !== 'conditional') {
    throw new InputError(
      `d-SAGE needs the conditional game: in the ${choice.game} game, a step that tells nothing new can still change the loss. Leave the game out, or use the method "sage".`,
    );
  }
  if (choice.game !== 'marginal' && choice.game !== 'conditional')
    throw new InputError(`SAGE has no ${choice.game} game. Choose the marginal or conditional game.`);
  if (choice.needsGraph && !hasGraph) {
    throw new InputError(
      `${choice.title} SAGE needs a causal graph. Draw one, or give a .dag file with --graph.`,
    );
  }
  if (choice.game !== 'marginal' && options.sampler?.includes('aicc')) {
    throw new InputError(
      `The sampler ${options.sampler} is tuned for one row at a time, and SAGE draws for thousands. Choose another, such as empirical.`,
    );
  }
  return choice;
}

/** A step from no players to a constant one would otherwise measure the sampler's misfit. */
function constantPlayers({ setup, rows }: Labelled, background: Rows): number[] {
  const { players, data } = setup;
  const isConstant = (slot: number): boolean => {
    const { values } = data.columns[slot];
    const first = data.rows([rows[0]]).cells[slot];
    return (
      rows.every((row) => Object.is(values[row], values[rows[0]])) &&
      columnOf(background, slot).every((value) => Object.is(value, first))
    );
  };
  return range(players.length).filter((player) => players[player].slots.every(isConstant));
}

async function predictMixed({ predict, setup }: Labelled, rows: Rows): Promise<Float64Array> {
  return checkFiniteMixes(await predict(rows), setup);
}

function dealParts(
  { rows, setup, unit }: Labelled,
  judging: Judging,
  size: number,
  samplerOf: (row: number) => Sampler,
  random: Random,
): Part[] {
  const shuffled = random.shuffle(range(rows.length));
  const parts = [...new Set(rows.map(samplerOf))]
    .flatMap((sampler) => {
      const places = shuffled.filter((place) => samplerOf(rows[place]) === sampler);
      return [...inChunks(places, size)].map((some) => ({ rows: some, sampler }));
    })
    .filter((part) => !judging.comparesRows || judging.judgeOf(part.rows));
  if (parts.length >= FEWEST_PARTS) return random.shuffle(parts);
  throw new InputError(
    `${countOf(rows.length, 'labelled row')} of ${setup.data.table.name} are too few${judging.comparesRows ? ', or too much alike,' : ''} to give SAGE an error in ${unit}. Choose more rows.`,
  );
}
