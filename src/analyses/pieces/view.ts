import { InputError } from '../../protocol/errors';
import { strongestOf } from '../../protocol/results/interactions';
import type { Options } from '../../protocol/options/options';
import { CERTIFIED_RANKS, type PiecesView, piecesWishSchema } from '../../protocol/results/pieces';
import type { ExplainResult } from '../../protocol/results/results';
import { explainRows } from '../explain/explain';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import { findInteractions } from '../interactions/interactions';
import { type Job, withoutProgress } from '../job';
import { certifyRows } from '../trust/stability';
import { withOptions } from '../trust/trial';
import type { View } from '../view';
import { emptinessOf, focusOn } from './focus';

/** The shares of the budget for rough estimates. Their rows are remembered, so later ones pay little for them. */
const ROUGH_SHARES = [1 / 8, 1 / 4, 1 / 2];
/** A job that is over sooner shows only its result, so that nothing flickers. */
const SLOW_MS = 300;
const MOST_PAIRS = 6;
/** Enough for RankSHAP, which spends its rows on the ranks that are in doubt. */
const RANK_ROWS_PER_PIECE = 120;

export const piecesView: View<PiecesView> = async ({ study, row, wish }, loader, job, offer) => {
  const started = performance.now();
  let view: PiecesView | undefined;
  let offered: PiecesView | undefined;
  const stage = { answered: 0, furthest: 0, budget: 0 };
  const begin = (budget: number): unknown => Object.assign(stage, { answered: 0, furthest: 0, budget });

  const focus = await focusOn(study, row, loader, (count) => {
    stage.furthest = Math.max(stage.furthest, (stage.answered += count));
    job.progress(Math.min(stage.furthest, stage.budget), stage.budget);
    if (view !== offered && performance.now() - started > SLOW_MS) offer(() => (offered = view!), true);
    return job.checkpoint();
  });
  const emptiness = emptinessOf(focus);
  if (emptiness) throw emptiness;
  const { subject, setup } = focus;
  const { budget, method } = focus.study.options;
  view = {
    subject,
    pixels:
      setup.pieces.kind === 'image' ? Buffer.from(setup.pieces.image.pixels).toString('base64') : undefined,
    line: setup.data.table.lines?.[row],
    budgets: { values: budget, ranks: Math.max(budget, RANK_ROWS_PER_PIECE * subject.places.length) },
  };

  const isTrained = method === 'harsanyinet';
  const quiet = withoutProgress(job);
  const inquiry = await openInquiry(focus.study, focus.loader, quiet);
  const explainedBy = ({ rows: [explanation], ...summary }: ExplainResult): PiecesView['explained'] => ({
    summary,
    explanation,
  });
  begin(isTrained ? 0 : budget);
  for (const share of isTrained ? [] : ROUGH_SHARES) {
    const rough = withOptions(inquiry, { budget: Math.ceil(share * budget) });
    // A method may need more rows than this. Any other fault comes again below.
    const result = await explainRows(rough, [row], quiet).catch(problemOf);
    if (typeof result !== 'string') view = { ...view, explained: explainedBy(result) };
    stage.answered = 0;
  }
  const result = await explainRows(inquiry, [row], isTrained ? job : quiet);
  view = { ...view, explained: explainedBy(result) };

  const wanted = piecesWishSchema.safeParse(wish).data ?? {};
  if (wanted.ranks) {
    begin(view.budgets.ranks);
    view = { ...view, ranks: await certify(inquiry, row, view.budgets.ranks, quiet) };
  }
  // Where every coalition has been seen, the pairs cost nothing more.
  if (subject.places.length > 1 && (wanted.pairs ?? (result.exact && !isTrained))) {
    begin(budget);
    view = { ...view, pairs: await findPairs(inquiry, row, quiet) };
  }
  return view;
};

function problemOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}

async function certify(
  inquiry: Inquiry,
  row: number,
  budget: number,
  job: Job,
): Promise<PiecesView['ranks']> {
  const options: Options = { budget, top: CERTIFIED_RANKS, signed: undefined, rule: undefined };
  const { rows, method, alpha, modelRows } = await certifyRows(withOptions(inquiry, options), [row], job);
  return { ...rows[0], method, alpha, modelRows };
}

async function findPairs(inquiry: Inquiry, row: number, job: Job): Promise<PiecesView['pairs']> {
  const options: Options = { method: undefined, order: 2, index: undefined, allIndices: undefined };
  const found = await findInteractions(withOptions(inquiry, options), [row], job).catch(problemOf);
  if (typeof found === 'string') return { strongest: [], exact: false, modelRows: 0, problem: found };
  const { rows, exact, modelRows } = found;
  return { strongest: strongestOf(rows[0].interactions).slice(0, MOST_PAIRS), exact, modelRows };
}
