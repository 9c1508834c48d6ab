import type { Study } from '../../protocol/options';
import type { RowView } from '../../protocol/requests';
import type { Job, Offer } from '../job';
import type { Loader } from '../loader';
import { checkRow } from '../selection';
import { explainRows } from './explain';
import { openInquiry } from './inquiry';
import { rowView } from './views';

/** One row's explanation, with what a view shows beside it. */
export async function explainOneRow(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
  offer?: Offer<RowView>,
): Promise<RowView> {
  const inquiry = await openInquiry(study, loader, job);
  const { setup, scale, output } = inquiry.question;
  checkRow(row, setup.data.table);
  const probability =
    scale === 'logit' ? (await setup.model.predict(setup.data.rows([row])))[output] : undefined;
  const result = await explainRows(inquiry, [row], job, (partial) =>
    offer?.(() => rowView(setup, partial(), probability)),
  );
  return rowView(setup, result, probability);
}
