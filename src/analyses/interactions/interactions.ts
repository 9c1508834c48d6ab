import type { Question } from '../../estimators/interactions/estimate';
import { Subsets } from '../../estimators/interactions/subsets';
import { InputError } from '../../protocol/errors';
import { INTERACTION_DEFAULTS, interactionIndexSchema } from '../../protocol/options/interaction';
import type {
  InteractionsResult,
  InteractionsSummary,
  RowInteractions,
} from '../../protocol/results/interactions';
import type { Method, Study } from '../../protocol/options/options';
import { RANK_DEFAULTS } from '../../protocol/options/rank';
import { countOf, listOf } from '../../protocol/words';
import { shortcutOf } from '../explain/explain';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import { summariseInquiry } from '../explain/result';
import { checkShortcut } from '../explain/shortcut-check';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { type Finding, findByGame, findByShortcut } from './finding';
import { rowWriter } from './rows';

export const INTERACTION_METHODS = ['auto', 'exact', 'tree', 'linear', 'sampled'] as const;

/** Each value is an object until the result is written. */
const MOST_VALUES = 4_000_000;
/** With more of the strata empty than this, the intervals are rough. */
const MANY_EMPTY = 0.25;

/** The study's inquiry, unless it asks for values that have no interactions. */
export function openInteractions(study: Study, loader: Loader, job: Job): Promise<Inquiry> {
  const { asymmetric, outcome, method = 'auto' } = study.options;
  if (asymmetric) {
    throw new InputError(
      'Interactions treat all orders of the features alike, so there are no asymmetric ones. Choose the symmetric form of the game.',
    );
  }
  if (outcome) {
    throw new InputError(
      'Interactions are of the model, because the noise in an observed outcome is no player. Turn off explaining the outcome.',
    );
  }
  if (!givesInteractions(method)) {
    throw new InputError(
      `The method "${method}" gives no interactions. Choose among ${listOf(INTERACTION_METHODS)}.`,
    );
  }
  return openInquiry(study, loader, job);
}

export function givesInteractions(method: Method | undefined): boolean {
  return INTERACTION_METHODS.some((known) => known === method);
}

/** What a run has gathered so far. */
interface Run {
  method: InteractionsSummary['method'];
  rows: RowInteractions[];
  sent: number;
  fewestBackgroundUsed: number;
  warnings: string[];
}

/** Every subset's interaction in each row. `onPartial` hears of interim estimates. */
export async function findInteractions(
  inquiry: Inquiry,
  rows: number[],
  job: Job,
  onPartial?: (partial: () => InteractionsResult) => void,
): Promise<InteractionsResult> {
  const { question, options } = inquiry;
  const { method = 'auto' } = options;
  const asked = askedOf(inquiry, rows.length);
  const write = rowWriter(inquiry, asked);
  const run: Run = {
    method: method === 'exact' ? method : 'sampled',
    rows: [],
    sent: question.background.count,
    fewestBackgroundUsed: Infinity,
    warnings: [],
  };
  const add = (finding: Finding): void => {
    run.rows.push(write(finding));
    run.sent += finding.sent;
    run.fewestBackgroundUsed = Math.min(run.fewestBackgroundUsed, finding.backgroundUsed ?? Infinity);
    job.progress(run.rows.length, rows.length);
  };
  job.progress(0, rows.length);

  const shortcut = inquiry.game === 'marginal' ? shortcutOf(inquiry) : undefined;
  if (shortcut) {
    const { gap, sent } = await checkShortcut(inquiry, shortcut, rows, job);
    run.sent += sent;
    if (gap === undefined) {
      for await (const finding of findByShortcut(question, shortcut, asked, rows, job)) add(finding);
      return toResult(inquiry, asked, { ...run, method: shortcut.method });
    }
    run.warnings.push(
      `${question.setup.model.name} is treated as a black box, because the ${shortcut.method} algorithm's reading ` +
        `of it is off by ${gap.toPrecision(2)}.`,
    );
  } else if (method === 'tree' || method === 'linear') {
    throw new InputError(
      `The method "${method}" needs the marginal game and a model that is a sum of ` +
        `${method === 'tree' ? 'trees' : 'one-feature terms'} on the ${question.scale} scale. Use the method "auto".`,
    );
  }

  const report = (interim: Finding): void =>
    onPartial?.(() =>
      toResult(inquiry, asked, { ...run, rows: [write(interim)], sent: run.sent + interim.sent }),
    );
  for (const row of rows) add(await findByGame(inquiry, asked, row, job, onPartial && report));
  return toResult(inquiry, asked, run);
}

function askedOf({ question, options }: Inquiry, rowCount: number): Question {
  const { order = INTERACTION_DEFAULTS.order, index = INTERACTION_DEFAULTS.index } = options;
  const subsets = new Subsets(question.setup.players.length, order);
  const others = options.allIndices ? interactionIndexSchema.options.filter((other) => other !== index) : [];
  const perRow = subsets.count * (1 + others.length);
  if (rowCount > 1 && rowCount * perRow > MOST_VALUES) {
    throw new InputError(
      `${countOf(rowCount, 'row')} with ${countOf(perRow, 'interaction')} each are too many to keep in memory. ` +
        `Choose at most ${countOf(Math.max(1, Math.floor(MOST_VALUES / perRow)), 'row')} at a time, or a lower order.`,
    );
  }
  return { subsets, indices: [index, ...others] };
}

function toResult(inquiry: Inquiry, { subsets, indices }: Question, run: Run): InteractionsResult {
  const summary = summariseInquiry(inquiry);
  const { rows } = run;
  const exact = rows.every((row) => row.exact);
  return {
    analysis: 'interactions',
    ...summary,
    warnings: [...summary.warnings, ...run.warnings, ...cautions(inquiry, run)],
    method: exact && run.method === 'sampled' ? 'exact' : run.method,
    index: indices[0],
    order: subsets.order,
    alpha: inquiry.options.alpha ?? RANK_DEFAULTS.alpha,
    exact,
    converged: rows.every((row) => row.converged),
    modelRows: run.sent,
    rows,
  };
}

function cautions(
  { question: { background }, options }: Inquiry,
  { rows, fewestBackgroundUsed }: Run,
): string[] {
  const unsettled = rows.filter((row) => !row.converged).length;
  const emptiest = rows.reduce((most, row) => Math.max(most, row.emptyStrata), 0);
  const isBounded = rows.some(({ bounds }) => bounds);
  const candidates = [
    unsettled > 0 &&
      `The interactions${rows.length > 1 ? ` of ${countOf(unsettled, 'row')}` : ''} did not converge. Read them with their intervals, or raise the budget.`,
    fewestBackgroundUsed < background.count &&
      `The budget covers only ${fewestBackgroundUsed} of the ${countOf(background.count, 'background row')}, which widens the intervals.`,
    emptiest > MANY_EMPTY &&
      `Up to ${Math.round(100 * emptiest)}% of the strata got no coalition, so the intervals are rough. Raise the budget or lower the order.`,
    isBounded && !options.warmUp && 'The error bounds are proven only with a warm-up, and there was none.',
    options.boundError !== undefined &&
      rows.some(({ exact, bounds }) => !exact && !bounds) &&
      'There are no error bounds where the game is made of draws, or the budget misses background rows.',
  ];
  return candidates.filter((warning) => warning !== false);
}
