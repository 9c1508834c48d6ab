import { InputError } from '../../protocol/errors';
import { isPlayedByTrees } from '../../protocol/options/game-choices';
import { isLimeMethod } from '../../protocol/options/lime';
import type { Method, Study } from '../../protocol/options/options';
import { isBanzhafMethod } from '../../protocol/options/rank';
import type { ExplainResult } from '../../protocol/results/results';
import type { Job } from '../job';
import { LEARNED } from '../learned/methods';
import type { Loader } from '../setup/loader';
import { selectRows } from '../setup/selection';
import { explainByBanzhaf } from './banzhaf';
import { type Attempt, explainBlackBox } from './black-box';
import { type Inquiry, openInquiry } from './inquiry';
import { explainByLime } from './lime/lime';
import { type Run, toResult } from './result';
import { explainByShortcut, type Shortcut } from './shortcut';
import { laterOrders } from './tally';

/** Hears of each partial result. Building one takes time, so the listener asks only when it wants it. */
export type PartialListener = (partial: () => ExplainResult) => void;

export async function explain(
  study: Study,
  loader: Loader,
  job: Job,
): Promise<{ inquiry: Inquiry; result: ExplainResult }> {
  const rows = selectRows(study.options.rows, await loader.table(study.data, study));
  const inquiry = await openInquiry(study, loader, job);
  return { inquiry, result: await explainRows(inquiry, rows, job) };
}

/** The model's trees and linear terms, if the inquiry can be answered from them and does not ask otherwise. */
export function shortcutOf({
  question: { shortcut },
  game,
  order,
  rules,
  options: { method = 'auto' },
}: Inquiry): Shortcut | undefined {
  return isPlayedByTrees(game) && !order && !rules.unit && (method === 'auto' || method === shortcut?.method)
    ? shortcut
    : undefined;
}

/** The methods that work on the model itself, with no explainer to train. */
export type DirectMethod = Exclude<Method, keyof typeof LEARNED>;

export const isDirect = (method: Method): method is DirectMethod => !(method in LEARNED);

/** Attributions by the method that the options name, or else the best one for the model and the game. */
export async function explainRows(
  inquiry: Inquiry,
  rows: number[],
  job: Job,
  onPartial?: PartialListener,
): Promise<ExplainResult> {
  const { method = 'auto' } = inquiry.options;
  if (!isDirect(method)) return LEARNED[method](inquiry, rows, job, onPartial);
  const run = startRun(inquiry, method);
  const advance = (): void => {
    job.progress(run.rows.length, rows.length);
    if (run.rows.length < rows.length) onPartial?.(() => toResult(inquiry, run));
  };
  job.progress(0, rows.length);

  const shortcut = shortcutOf(inquiry);
  if (shortcut) {
    const { gap, sent } = await explainByShortcut(inquiry, shortcut, rows, job, (chunk) => {
      run.rows.push(...chunk);
      advance();
    });
    run.sent += sent;
    if (gap === undefined) return toResult(inquiry, run);
    stepAside(inquiry, run, gap);
  }

  const report = ({ explanation, sent, orders }: Attempt): void =>
    onPartial?.(() => toResult(inquiry, { ...run, rows: [explanation], sent: run.sent + sent, orders }));
  for (const row of rows) {
    addAttempt(run, await explainRow(inquiry, method, row, job, rows.length === 1 ? report : undefined));
    advance();
  }
  return toResult(inquiry, run);
}

export function startRun(inquiry: Inquiry, method: DirectMethod): Run {
  const shortcut = shortcutOf(inquiry);
  if ((method === 'tree' || method === 'linear') && !shortcut) throw noShortcut(inquiry, method);
  return {
    method: shortcut?.method ?? (method === 'auto' ? 'sampled' : method),
    rows: [],
    sent: inquiry.question.background.count,
    fewestBackgroundUsed: Infinity,
    warnings: [],
  };
}

/** Starts over with the model as a black box. */
export function stepAside({ question }: Inquiry, run: Run, gap: number): void {
  run.warnings.push(
    `The ${run.method} algorithm stepped aside: its reading of ${question.setup.model.name} differs ` +
      `from the runtime's predictions by ${gap.toPrecision(2)}. The model is treated as a black box.`,
  );
  run.method = 'sampled';
  run.rows = [];
}

export function addAttempt(run: Run, attempt: Attempt): void {
  run.rows.push(attempt.explanation);
  run.sent += attempt.sent;
  run.warnings.push(...(attempt.warnings ?? []));
  run.fewestBackgroundUsed = Math.min(run.fewestBackgroundUsed, attempt.backgroundUsed ?? Infinity);
  run.orders = laterOrders(run.orders, attempt.orders);
}

/** One row's values from the model's predictions alone. */
export function explainRow(
  inquiry: Inquiry,
  method: DirectMethod,
  row: number,
  job: Job,
  report?: (attempt: Attempt) => void,
): Promise<Attempt> {
  if (isLimeMethod(method)) return explainByLime(inquiry, method, row, job, report);
  if (isBanzhafMethod(method)) return explainByBanzhaf(inquiry, method, row, job, report);
  const isOpen = method === 'auto' || method === 'tree' || method === 'linear' || method === 'shap-kl';
  return explainBlackBox(inquiry, isOpen ? 'sampled' : method, row, job, report);
}

function noShortcut(
  { question: { setup, scale, shortcut }, game, order }: Inquiry,
  method: 'tree' | 'linear',
): InputError {
  if (!isPlayedByTrees(game) || order) {
    return new InputError(
      `The method "${method}" gives only symmetric marginal or path-dependent values. Use the method "auto".`,
    );
  }
  const { name, task, hasLink } = setup.model;
  const hasScales = task === 'classification' || hasLink;
  const what = method === 'tree' ? 'a sum of trees' : 'a sum of one-feature terms';
  const onScale = hasScales ? ` on the ${scale} scale` : '';
  const mayBeLogit = hasScales && scale === 'output' && !shortcut;
  return new InputError(
    `The method "${method}" needs ${what} behind per-feature preprocessing, and ${name} is none${onScale}. ` +
      `Use the method "auto"${mayBeLogit ? ', or try the logit scale' : ''}.`,
  );
}
