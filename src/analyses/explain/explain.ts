import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Options } from '../../protocol/options';
import {
  type ExplainResult,
  type ExplainSummary,
  RESULT_VERSION,
  type RowExplanation,
} from '../../protocol/results';
import { countOf } from '../../protocol/words';
import type { Job } from '../job';
import { outputNames } from '../quantity';
import { selectRows } from '../selection';
import type { Setup } from '../setup';
import { type Attempt, explainBlackBox } from './black-box';
import { poseQuestion, type Question } from './question';
import { checkShortcut, explainByShortcut } from './shortcut';

/** What a run has gathered so far. */
interface Run {
  method: ExplainSummary['method'];
  rows: RowExplanation[];
  sent: number;
  fewestBackgroundUsed: number;
  warnings: string[];
}

/** Hears of each partial result. Building one takes time, so the listener asks only when it wants it. */
export type PartialListener = (partial: () => ExplainResult) => void;

export async function explain(setup: Setup, options: Options, job: Job): Promise<ExplainResult> {
  const rows = selectRows(options.rows, setup.data.table);
  return explainRows(await poseQuestion(setup, options), options, rows, job);
}

/** Marginal Shapley values, by the method that `options` names or else the best one for the model. */
export async function explainRows(
  question: Question,
  options: Options,
  rows: number[],
  job: Job,
  onPartial?: PartialListener,
): Promise<ExplainResult> {
  const { method = 'auto' } = options;
  const { shortcut, background } = question;
  const run: Run = {
    method: 'sampled',
    rows: [],
    sent: background.count,
    fewestBackgroundUsed: Infinity,
    warnings: [],
  };
  const advance = (): void => {
    job.progress(run.rows.length, rows.length);
    if (run.rows.length < rows.length) onPartial?.(() => toResult(question, options, run));
  };
  job.progress(0, rows.length);

  const wantsShortcut = method === 'auto' || method === 'tree' || method === 'linear';
  if (wantsShortcut && method !== 'auto' && shortcut?.method !== method) throw noShortcut(question, method);
  if (wantsShortcut && shortcut) {
    const { gap, sent } = await checkShortcut(question, shortcut, rows, job);
    run.sent += sent;
    if (gap === undefined) {
      run.method = shortcut.method;
      for await (const chunk of explainByShortcut(question, shortcut, rows, job)) {
        run.rows.push(...chunk);
        advance();
      }
      return toResult(question, options, run);
    }
    run.warnings.push(
      `The ${shortcut.method} algorithm stepped aside: its reading of ${question.setup.model.name} differs ` +
        `from the runtime's predictions by ${gap.toPrecision(2)}. The model is treated as a black box.`,
    );
  }

  const blackBoxMethod = wantsShortcut ? 'sampled' : method;
  run.method = blackBoxMethod;
  const report = ({ explanation, sent }: Attempt): void =>
    onPartial?.(() => toResult(question, options, { ...run, rows: [explanation], sent: run.sent + sent }));
  for (const row of rows) {
    const attempt = await explainBlackBox(
      question,
      blackBoxMethod,
      options,
      row,
      job,
      rows.length === 1 ? report : undefined,
    );
    run.rows.push(attempt.explanation);
    run.sent += attempt.sent;
    run.fewestBackgroundUsed = Math.min(run.fewestBackgroundUsed, attempt.backgroundUsed ?? Infinity);
    advance();
  }
  return toResult(question, options, run);
}

function noShortcut({ setup: { model }, scale, shortcut }: Question, method: 'tree' | 'linear'): InputError {
  const what = method === 'tree' ? 'a sum of trees' : 'a sum of one-feature terms';
  const onScale = model.task === 'classification' ? ` on the ${scale} scale` : '';
  const mayBeLogit = model.task === 'classification' && scale === 'output' && !shortcut;
  return new InputError(
    `The method "${method}" needs ${what} behind per-feature preprocessing, and ${model.name} is none${onScale}. ` +
      `Use the method "auto"${mayBeLogit ? ', or try the logit scale' : ''}.`,
  );
}

function toResult(question: Question, options: Options, run: Run): ExplainResult {
  const { setup, scorer, output } = question;
  const { model, data, players } = setup;
  const exact = run.rows.every((row) => row.exact);
  const groups = players
    .filter(({ kind }) => kind !== 'column')
    .map(({ name, slots }): [string, string[]] => [name, slots.map((slot) => data.columns[slot].name)]);
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'explain',
    warnings: [...setup.warnings, ...scorer.warnings, ...run.warnings, ...shortfalls(question, options, run)],
    model: model.name,
    data: data.table.name,
    runtime: model.runtime,
    game: 'marginal',
    method: exact && run.method !== 'tree' && run.method !== 'linear' ? 'exact' : run.method,
    exact,
    converged: run.rows.every((row) => row.converged),
    scale: question.scale,
    unit: scorer.unit,
    ...outputNames(model),
    ...(model.outputs.length > 1 && { class: model.outputs[output] }),
    seed: question.seed,
    background: question.backgroundOrigin,
    features: players.map(({ name }) => name),
    groups: Object.fromEntries(groups),
    modelRows: run.sent,
    rows: run.rows,
  };
}

function shortfalls(
  { background }: Question,
  { tolerance = DEFAULTS.tolerance }: Options,
  run: Run,
): string[] {
  const warnings = [];
  const unsettled = run.rows.filter((row) => !row.converged);
  if (unsettled.length > 0) {
    const which = unsettled.length === 1 ? `Row ${unsettled[0].row}` : countOf(unsettled.length, 'row');
    warnings.push(
      `${which} did not converge within the budget: the standard errors exceed ` +
        `${Number((100 * tolerance).toPrecision(3))}% of the values. Raise the budget for tighter ones.`,
    );
  }
  if (run.fewestBackgroundUsed < background.count) {
    warnings.push(
      `The budget reached as few as ${run.fewestBackgroundUsed} of the ${countOf(background.count, 'background row')} ` +
        'for a row. The standard errors allow for that. Raise the budget to use them all.',
    );
  }
  return warnings;
}
