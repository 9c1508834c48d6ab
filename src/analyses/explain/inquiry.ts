import type { CausalGraph } from '../../causal/graph';
import type { GraphFile } from '../../causal/graph-file';
import { InputError } from '../../protocol/errors';
import type { GameName } from '../../protocol/options/game';
import { choiceOf, gameOf, isPlayedByTrees } from '../../protocol/options/game-choices';
import { DEFAULTS, DRAWN_DEFAULTS, type Options, type Study } from '../../protocol/options/options';
import { countOf, listOf } from '../../protocol/words';
import { graphOver } from '../graph/features';
import type { Job } from '../job';
import { surrogateRules } from '../learned/surrogate/rules';
import { learnsFromData } from '../learned/surrogate/surrogate';
import type { Loader } from '../setup/loader';
import { doRules } from './rules/do';
import { type MethodInputs, methodInputsOf, needsOf } from './needs';
import { pathRules } from './rules/path-dependent';
import { poseQuestion, type Question } from './question';
import { marginalRules, type Rules } from './rules/rules';
import { samplerRules } from './rules/sampled';

/** A question with the game to answer it in: where every analysis of attributions starts. */
export interface Inquiry extends MethodInputs {
  question: Question;
  options: Options;
  game: GameName;
  rules: Rules;
  /** Set for asymmetric values: the graph whose arrows order the players. */
  order?: CausalGraph;
  graph?: GraphFile;
  warnings: string[];
}

/** A fit to fewer rows than this is often further off than the sampling. */
const FEW_ROWS = 200;
/** No fit can do with fewer. */
const FEWEST_ROWS = 10;

/** The games in which each option means something. */
const GAMES_OF: { [Key in keyof Options]?: GameName[] } = {
  sampler: ['conditional', 'causal'],
  mechanisms: ['do'],
  coverage: ['do'],
};

/**
 * Fits whatever the study's game needs. Fits are kept, so asking again for another row is quick.
 * `narrow` may cut the background first.
 */
export async function openInquiry(
  study: Study,
  loader: Loader,
  job: Job,
  narrow = (question: Question): Question => question,
): Promise<Inquiry> {
  const { options } = study;
  const graph = await loader.graph(study);
  const setup = await loader.setupFor(study, graph);
  const { game, asymmetric } = gameOf(options, graph !== undefined);
  const { title, needsGraph } = choiceOf({ game, asymmetric });
  if (needsGraph && !graph) {
    throw new InputError(`${title} values need a causal graph. Draw one, or give a .dag file with --graph.`);
  }
  if (options.outcome && game !== 'do') {
    throw new InputError(
      `Only the do game can explain the outcome, and the game is ${game}. Change one of the two.`,
    );
  }

  const posed = await poseQuestion(setup, {
    class: options.class,
    scale: options.outcome ? 'output' : (needsOf(options).scale ?? options.scale),
    seed: options.seed ?? DEFAULTS.seed,
    backgroundSize: options.backgroundSize ?? defaultBackgroundSize(game, options),
  });
  const question = narrow(posed);
  const rules = await rulesFor(question, game, graph, options, job);
  const order = graph && asymmetric ? graphOver(graph, setup.players, setup.data.columns) : undefined;

  const idle = Object.entries(GAMES_OF).filter(
    ([key, games]) => options[key as keyof Options] !== undefined && !games.includes(game),
  );
  const isFittedToBackground = game === 'surrogate' ? !learnsFromData(setup) : !isPlayedByTrees(game);
  const warnings = [
    ...(graph?.warnings ?? []),
    ...(isFittedToBackground ? fewRowsWarning(question, options) : []),
    ...(needsGraph && graph ? unsettledWarning(graph) : []),
    ...(idle.length > 0 ? [`The ${game} game has no use for ${listOf(idle.map(([key]) => key))}.`] : []),
  ];
  return { question, options, game, rules, order, graph, ...methodInputsOf(study, loader), warnings };
}

/** The inquiry about the study's own table, which explainers learn from also when an edited row takes its place. */
export function asPosed(inquiry: Inquiry): Inquiry {
  const { origin } = inquiry.question;
  return origin ? { ...inquiry, question: origin } : inquiry;
}

export function rulesFor(
  question: Question,
  game: GameName,
  graph: GraphFile | undefined,
  options: Options,
  job: Job,
): Promise<Rules> {
  const { rules, playsAlone } = needsOf(options);
  if (rules) return rules(question, game, options, job);
  const makeRules = (): Promise<Rules> => gameRules(question, game, graph, options, job);
  return game === playsAlone ? Promise.resolve(deferred(makeRules)) : makeRules();
}

function gameRules(
  question: Question,
  game: GameName,
  graph: GraphFile | undefined,
  options: Options,
  job: Job,
): Promise<Rules> {
  if (game === 'marginal') return Promise.resolve(marginalRules(question));
  if (game === 'surrogate') return surrogateRules(question, options, job);
  if (game === 'path-dependent') return pathRules(question);
  if (game === 'do') return doRules(question, graph!, options, job);
  const { players, data } = question.setup;
  const causes =
    graph && (game === 'causal' || options.mediatorSummary)
      ? graphOver(graph, players, data.columns)
      : undefined;
  return samplerRules(question, game, causes, options, job);
}

function deferred(makeRules: () => Promise<Rules>): Rules {
  let rules: Rules | undefined;
  return {
    makeGame: async (play) => (rules ??= await makeRules()).makeGame(play),
    details: () => rules?.details() ?? {},
    warnings: () => rules?.warnings() ?? [],
  };
}

function defaultBackgroundSize(game: GameName, { sampler, budget = Infinity }: Options): number {
  if (isPlayedByTrees(game)) return DEFAULTS.backgroundSize;
  // The network learns from these rows once, so no row's budget pays for them.
  if (game === 'surrogate') return DRAWN_DEFAULTS.normalBackgroundSize;
  const isNormal = game !== 'do' && (sampler === 'gaussian' || sampler === 'copula');
  // Scoring the background is paid from the budget.
  return Math.min(
    Math.max(FEWEST_ROWS, Math.ceil(budget / 4)),
    isNormal ? DRAWN_DEFAULTS.normalBackgroundSize : DRAWN_DEFAULTS.backgroundSize,
  );
}

function fewRowsWarning(
  { backgroundOrigin: { rows, sampled } }: Question,
  { backgroundSize }: Options,
): string[] {
  if (rows >= FEW_ROWS) return [];
  const remedy =
    sampled && backgroundSize === undefined
      ? 'Raise the budget, of which the background gets a quarter.'
      : 'Use a larger background.';
  return [
    `How the features depend on each other was learned from only ${countOf(rows, 'row')}, and the intervals do not cover that. ${remedy}`,
  ];
}

export function unsettledWarning({ name, document }: GraphFile): string[] {
  const arrows = document.edges
    .filter(({ unsettled }) => unsettled)
    .map(({ from, to }) => `${from} -> ${to}`);
  if (arrows.length === 0) return [];
  return [
    `These values take ${listOf(arrows, 3)} of ${name} as drawn, though the data could not settle the direction. Confirm or reverse each.`,
  ];
}
