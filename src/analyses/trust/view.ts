import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { ExplainResult } from '../../protocol/results/results';
import type { TrustChecks, TrustView } from '../../protocol/results/trust';
import { explainRows } from '../explain/explain';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import { noteOpened, sketchingRow } from '../explain/sketch';
import { type Job, withoutProgress } from '../job';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import { acrossMethods, acrossReferences, acrossWidths } from './alternatives';
import { onOutputScale, scoreExplanation } from './faithfulness';
import { maskedFidelity, radiusFidelity } from './fidelity';
import { acrossBackgrounds, acrossBudgets, acrossSeeds } from './reruns';
import { certifyRows } from './stability';
import { aside, type Trial, withOptions } from './trial';
import { judge } from './verdict';

export const STORY_LENGTH = 3;

/** In the order in which they run. The verdict needs those up to `faithfulness`. */
const CHECKS: { [Name in keyof TrustChecks]-?: (trial: Trial) => Promise<TrustChecks[Name]> } = {
  seeds: acrossSeeds,
  backgrounds: acrossBackgrounds,
  async faithfulness(trial) {
    const { greedy, randomOrders } = trial.inquiry.options;
    const small = (inquiry: Inquiry): Inquiry => aside({ ...trial, inquiry }, { greedy, randomOrders });
    const onOutput = await trial.onOutput();
    const scores = await scoreExplanation(
      small(trial.inquiry),
      onOutput && small(onOutput),
      trial.explanation,
      trial.job,
    );
    trial.sent += scores.modelRows + (onOutput?.question.background.count ?? 0);
    return scores;
  },
  async certificate(trial) {
    const { inquiry, row, top, job } = trial;
    const { method, alpha, rule, rows, modelRows } = await certifyRows(
      withOptions(inquiry, { top }),
      [row],
      job,
    );
    trial.sent += modelRows - inquiry.question.background.count;
    return { method, alpha, rule, ...rows[0] };
  },
  convergence: acrossBudgets,
  references: acrossReferences,
  widths: acrossWidths,
  methods: acrossMethods,
  fidelityByMasked: maskedFidelity,
  fidelityByRadius: radiusFidelity,
};

/** Explains a row as `explain` would, and then puts that explanation through every check. `offer` hears after each step. */
export async function trustView(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
  offer?: (partial: () => TrustView, isMilestone?: boolean) => void,
): Promise<TrustView> {
  if (study.options.outcome) {
    throw new InputError(
      'The checks of trust rerun the model, and the outcome has none. Turn the outcome off.',
    );
  }
  checkRow(row, await loader.table(study.data, study));
  const unchecked = ({ rows: [explanation], ...summary }: ExplainResult): TrustView => {
    const top = Math.min(study.options.top ?? STORY_LENGTH, summary.features.length);
    return { ...summary, analysis: 'trust', row, explanation, top, skipped: [] };
  };
  const show = (result: ExplainResult): void => offer?.(() => unchecked(result), true);
  const work = sketchingRow(study, row, loader, job, offer && show);
  const inquiry = noteOpened(work, await openInquiry(study, loader, work));
  const result = await explainRows(inquiry, [row], withoutProgress(work));
  work.dismiss();
  show(result);

  let view = unchecked(result);
  const quiet = withoutProgress(job);
  const trial: Trial = {
    inquiry,
    onOutput: () => onOutputScale(inquiry, study, loader, quiet),
    row,
    explanation: view.explanation,
    top: view.top,
    cost: view.modelRows,
    sent: view.modelRows,
    job: quiet,
  };

  const names = Object.keys(CHECKS) as (keyof TrustChecks)[];
  for (const [done, check] of names.entries()) {
    job.progress(done, names.length);
    try {
      view = { ...view, [check]: await CHECKS[check](trial) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      view = { ...view, skipped: [...view.skipped, { check, reason: error.message }] };
    }
    view = { ...view, modelRows: trial.sent, ...(check === 'faithfulness' && { verdict: judge(view) }) };
    offer?.(() => view, true);
  }
  return view;
}
