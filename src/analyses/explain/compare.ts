import { largestMagnitude } from '../../math/vectors';
import type { GamesResult } from '../../protocol/results/causal';
import { INTERVAL_WIDTH } from '../../protocol/wording/describe';
import { InputError } from '../../protocol/errors';
import { GAME_CHOICES, type GameChoice } from '../../protocol/options/game-choices';
import type { Options, Study } from '../../protocol/options/options';
import { type ExplainResult, RESULT_VERSION } from '../../protocol/results/results';
import { featureText } from '../setup/feature-values';
import { type Job, type Offer, withoutProgress } from '../job';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import { explainRows } from './explain';
import { openInquiry } from './inquiry';
import { noteOpened, sketchingRow } from './sketch';

/** Credit below this share of the row's largest value is not worth pointing out. */
const NOTABLE_SHARE = 0.02;

/** One takes training and the other suits few models, so they join only as the study's own game. */
const ON_REQUEST = ['surrogate', 'path-dependent'];

/** Explains one row in every game that the study allows. `onPartial` hears after each, and of a first look. */
export async function compareGames(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
  onPartial?: Offer<GamesResult>,
): Promise<GamesResult> {
  const graph = await loader.graph(study);
  const setup = await loader.setupFor(study, graph);
  checkRow(row, setup.data.table);
  const choices = GAME_CHOICES.filter(({ game, needsGraph }) =>
    ON_REQUEST.includes(game) ? game === study.options.game : (graph ?? !needsGraph),
  );
  const features = setup.players.map(({ name }) => name);
  const games: GamesResult['games'] = [];
  const resultOf = (played: GamesResult['games']): GamesResult => ({
    schemaVersion: RESULT_VERSION,
    analysis: 'games',
    warnings: [...new Set(played.flatMap(({ summary }) => summary?.warnings ?? []))],
    row,
    features,
    cells: setup.players.map((player) => featureText(setup, player, row)),
    games: [...played],
    indirect: indirectCredit(features, played),
  });

  const studyFor = (choice: GameChoice): Study => ({ ...study, options: optionsFor(choice, study.options) });
  const show = ({ rows, ...summary }: ExplainResult): void =>
    onPartial?.(() => resultOf([{ key: choices[0].key, summary, explanation: rows[0] }]), true);
  const quiet = sketchingRow(studyFor(choices[0]), row, loader, withoutProgress(job), onPartial && show);
  for (const choice of choices) {
    job.progress(games.length, choices.length);
    try {
      const inquiry = noteOpened(quiet, await openInquiry(studyFor(choice), loader, quiet));
      const { rows, ...summary } = await explainRows(inquiry, [row], quiet);
      games.push({ key: choice.key, summary, explanation: rows[0] });
    } catch (error) {
      // What stops the first game stops them all.
      if (!(error instanceof InputError) || games.length === 0) throw error;
      games.push({ key: choice.key, problem: error.message });
    }
    quiet.dismiss();
    onPartial?.(() => resultOf(games), true);
  }
  return resultOf(games);
}

/** The study's options, less those that belong to another game. */
function optionsFor({ game, asymmetric }: GameChoice, options: Options): Options {
  const { sampler, mechanisms, coverage } = options;
  const own =
    game === 'do' ? { mechanisms, coverage } : ['conditional', 'causal'].includes(game) ? { sampler } : {};
  const cleared = {
    method: undefined,
    outcome: undefined,
    sampler: undefined,
    mechanisms: undefined,
    coverage: undefined,
  };
  return { ...options, ...cleared, ...own, game, asymmetric };
}

function indirectCredit(features: string[], games: GamesResult['games']): GamesResult['indirect'] {
  const unread = new Set(games.flatMap(({ summary }) => summary?.unread ?? []));
  return [...unread].flatMap((feature) => {
    const at = features.indexOf(feature);
    const earning = games.filter(({ explanation }) => {
      if (!explanation) return false;
      const { values, standardErrors } = explanation;
      return (
        Math.abs(values[at]) >
        Math.max(INTERVAL_WIDTH * standardErrors[at], NOTABLE_SHARE * largestMagnitude(values))
      );
    });
    return earning.length > 0 ? [{ feature, games: earning.map(({ key }) => key) }] : [];
  });
}
