import { certifyEstimate, type Claim } from '../../estimators/ranks/certify';
import { rankShapley } from '../../estimators/ranks/rank-shapley';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { RANK_DEFAULTS } from '../../protocol/options/rank';
import { type Certificate, trustedErrors } from '../../protocol/results/ranks';
import type { StabilityResult, StabilityRow } from '../../protocol/results/stability';
import { countOf } from '../../protocol/words';
import { explainRows, shortcutOf } from '../explain/explain';
import type { Inquiry } from '../explain/inquiry';
import { rankByStableLime } from '../explain/lime/lime';
import { summariseInquiry } from '../explain/result';
import { fewOf } from '../explain/tally';
import { playRow } from '../explain/row-game';
import type { Job } from '../job';

type Findings = Pick<StabilityResult, 'method' | 'features' | 'warnings' | 'modelRows' | 'rows' | 'standIns'>;

/** One row's ranks, and the rows that were sent to the model for them. */
interface RankedRow {
  ranked: StabilityRow;
  sent: number;
  warnings?: string[];
}

/** RankSHAP's first samples take this many evaluations for each feature. */
const FIRST_EVALUATIONS = 400;
/** With a budget of fewer for each feature, testing a finished estimate does better. */
const FEWEST_EVALUATIONS = 100;
/** Stable LIME divides alpha among the ranks, so it cannot simply go on for as long as they pass. */
const STABLE_LIME_TOP = 5;

/** How many leading ranks of each row's explanation are more than sampling noise. */
export async function certifyRows(inquiry: Inquiry, rows: number[], job: Job): Promise<StabilityResult> {
  const { options } = inquiry;
  const { alpha = RANK_DEFAULTS.alpha, signed = false, rule = 'all' } = options;
  const top = options.top ?? (options.method === 'lime' ? STABLE_LIME_TOP : undefined);
  if (rule === 'set' && top === undefined)
    throw new InputError('The rule "set" certifies who is in the top K. Give K with --top.');
  const claim = { alpha, top, signed, rule };

  const found = await rank(inquiry, rows, claim, job);
  const exact = found.rows.every((row) => row.exact);
  return {
    analysis: 'stability',
    ...summariseInquiry(inquiry),
    ...claim,
    top: Math.min(top ?? Infinity, found.features.length),
    exact,
    ...found,
    method: exact && found.method === 'rankshap' ? 'exact' : found.method,
    warnings: [...new Set([...found.warnings, ...cautions(inquiry, found)])],
  };
}

function rank(inquiry: Inquiry, rows: number[], claim: Claim, job: Job): Promise<Findings> {
  const { method = 'auto', outcome, budget = Infinity } = inquiry.options;
  const { background, setup } = inquiry.question;
  const least = background.count + FEWEST_EVALUATIONS * setup.players.length;
  if (method === 'lime')
    return rankEach(inquiry, rows, job, 'stable-lime', (row) => rankByLasso(inquiry, row, claim, job));
  // RankSHAP samples all orders of a game's own players, which asymmetric values and outcomes do not fit.
  const canSample =
    ['auto', 'sampled'].includes(method) && !inquiry.order && !outcome && !shortcutOf(inquiry);
  return canSample && budget >= least
    ? rankEach(inquiry, rows, job, 'rankshap', (row) => rankBySampling(inquiry, row, claim, job))
    : rankFinished(inquiry, rows, claim, job);
}

async function rankEach(
  inquiry: Inquiry,
  rows: number[],
  job: Job,
  method: Findings['method'],
  rank: (row: number) => Promise<RankedRow>,
): Promise<Findings> {
  const done: RankedRow[] = [];
  for (const row of rows) {
    job.progress(done.length, rows.length);
    done.push(await rank(row));
  }
  const { features, warnings } = summariseInquiry(inquiry);
  return {
    method,
    features,
    warnings: [...warnings, ...fewOf(done.flatMap((row) => row.warnings ?? []))],
    modelRows: done.reduce((total, { sent }) => total + sent, inquiry.question.background.count),
    rows: done.map(({ ranked }) => ranked),
  };
}

function rankBySampling(inquiry: Inquiry, row: number, claim: Claim, job: Job): Promise<RankedRow> {
  const features = inquiry.question.setup.players.map(({ name }) => name);
  return playRow(
    inquiry,
    row,
    job,
    async ({ game, control, sent }) => {
      const found = await rankShapley(game, control, { ...claim, planner: inquiry.options.planner });
      const { limit, exact, samples } = found;
      const [values, standardErrors] = [[...found.values], [...found.standardErrors]];
      return {
        ranked: { row, ...named(found, features), limit, exact, values, standardErrors, samples },
        sent: sent(),
      };
    },
    (game) => FIRST_EVALUATIONS * game.playerCount,
  );
}

/** Stable LIME. Features that never entered the lasso close the ranking, in no order. */
async function rankByLasso(
  inquiry: Inquiry,
  row: number,
  { alpha, top, signed, rule }: Claim,
  job: Job,
): Promise<RankedRow> {
  if (signed || rule === 'set') {
    throw new InputError(
      `Stable LIME certifies the order in which features enter the lasso, not ${signed ? 'signed ranks' : 'a set'}. Use the method "glime-binomial" for that.`,
    );
  }
  const features = inquiry.question.setup.players.map(({ name }) => name);
  const { explanation, order, certified, unresolved, sent, warnings } = await rankByStableLime(
    inquiry,
    row,
    job,
    {
      alpha,
      top: Math.min(top!, features.length),
      against: rule === 'neighbour' ? 'next' : 'all',
    },
  );
  const { values, standardErrors, fit } = explanation;
  const ranking = [
    ...new Set([...order.slice(0, certified), ...(unresolved ?? []), ...order, ...range(features.length)]),
  ];
  const tied = ranking.filter((player) => unresolved?.includes(player));
  const certificate = { ranking, certified: fit.collapsed ? 0 : certified, unresolved, tied };
  const limit = fit.collapsed ? 'collapse' : unresolved && 'budget';
  return {
    ranked: { row, ...named(certificate, features), limit, exact: false, values, standardErrors, fit },
    sent,
    warnings,
  };
}

/** Tests the values of any method as they are. Exact ones need no sampling at all. */
async function rankFinished(inquiry: Inquiry, rows: number[], claim: Claim, job: Job): Promise<Findings> {
  const { method, features, warnings, modelRows, ...result } = await explainRows(inquiry, rows, job);
  const ranked: StabilityRow[] = [];
  for (const explanation of result.rows) {
    const { row, values, standardErrors, exact, fit } = explanation;
    const certificate = certifyEstimate(values, trustedErrors(explanation), exact && !fit?.collapsed, claim);
    const limit = certificate.unresolved && (fit?.collapsed ? 'collapse' : exact ? 'tie' : 'budget');
    ranked.push({ row, ...named(certificate, features), limit, exact, values, standardErrors, fit });
    await job.checkpoint();
  }
  return { method, features, warnings, modelRows, rows: ranked, standIns: result.standIns };
}

function named(
  { ranking, certified, tied, unresolved }: Certificate,
  features: string[],
): Pick<StabilityRow, keyof Certificate> {
  const namesOf = (players: number[]): string[] => players.map((player) => features[player]);
  return {
    ranking: namesOf(ranking),
    certified,
    tied: namesOf(tied),
    unresolved: unresolved && namesOf(unresolved),
  };
}

function cautions(
  { options: { top, rule, planner } }: Inquiry,
  { method, rows, features }: Findings,
): string[] {
  const warnings = [];
  const short = rows.filter(({ limit }) => limit === 'cap' || limit === 'budget');
  if (top !== undefined && short.length > 0) {
    const which = short.length === 1 ? `row ${short[0].row}` : countOf(short.length, 'row');
    warnings.push(
      `The top ${Math.min(top, features.length)} of ${which} could not be certified. Raise the budget, or take the close features as tied.`,
    );
  }
  if (rule === 'neighbour' && !rows.every(({ exact }) => exact))
    warnings.push(
      'The rule "neighbour" can certify a wrong rank far more often than alpha when the errors differ. The rule "all" cannot.',
    );
  if (planner && method !== 'rankshap') warnings.push('The planner has no effect, as RankSHAP was not used.');
  return warnings;
}
