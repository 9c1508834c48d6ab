import { norm } from '../../math/vectors';
import type { Study } from '../../protocol/options/options';
import type { RowView } from '../../protocol/messages/requests';
import type { ExplainResult } from '../../protocol/results/results';
import type { Job, Offer } from '../job';
import { explainIfTrained } from '../learned/fastshap/explain';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import { explainRows, shortcutOf } from './explain';
import { type Inquiry, openInquiry } from './inquiry';
import { noteOpened, sketchingRow } from './sketch';
import { rowView } from './views';

/** The methods that work out the values that FastSHAP guesses. */
const REFINING = ['auto', 'exact', 'sampled', 'kernel', 'permutation'];

const REFINED =
  "FastSHAP's values were shown first, and these have replaced them. The Learned tab sets the two side by side.";

/** One row's explanation, with what a view shows beside it. For a slow model, FastSHAP's is offered first. */
export async function explainOneRow(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
  offer?: Offer<RowView>,
): Promise<RowView> {
  const show = async (rough: ExplainResult, asked: Inquiry): Promise<void> => {
    const view = (await viewerOf(asked, row))(rough);
    offer?.(() => view, true);
  };
  const work = sketchingRow(study, row, loader, job, offer && show);
  const inquiry = noteOpened(work, await openInquiry(study, loader, work));
  const viewOf = await viewerOf(inquiry, row);

  const isAsked = inquiry.options.method === 'fastshap';
  const refining: Inquiry = isAsked
    ? { ...inquiry, options: { ...inquiry.options, method: 'auto' } }
    : inquiry;
  const isSlow = !shortcutOf(refining) && REFINING.includes(refining.options.method ?? 'auto');
  const first =
    offer && isSlow ? await (isAsked ? explainRows : explainIfTrained)(inquiry, [row], job) : undefined;
  if (!first) {
    const result = await explainRows(inquiry, [row], work, (partial) => {
      work.dismiss();
      offer?.(() => viewOf(partial()));
    });
    return viewOf(result);
  }

  work.dismiss();
  offer?.(() => viewOf(first), true);
  const errorOf = ({ rows }: ExplainResult): number => norm(rows[0].standardErrors);
  const better = (result: ExplainResult): ExplainResult =>
    errorOf(result) < errorOf(first) ? result : first;
  const refined = await explainRows(refining, [row], job, (partial) =>
    offer?.(() => viewOf(better(partial()))),
  );
  if (!isAsked) return viewOf(refined);
  return viewOf(better({ ...refined, warnings: [...refined.warnings, REFINED] }));
}

async function viewerOf(
  { question, rules }: Inquiry,
  row: number,
): Promise<(result: ExplainResult) => RowView> {
  const { setup, scale, output } = question;
  checkRow(row, setup.data.table);
  const probability =
    scale === 'logit' || rules.unit ? (await setup.model.predict(setup.data.rows([row])))[output] : undefined;
  return (result) => rowView(setup, result, probability);
}
