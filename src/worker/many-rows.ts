import { explainRows } from '../analyses/explain/explain';
import { manyRowsView, manyRowsOf, shuffledRows } from '../analyses/explain/views';
import { type Inquiry, openInquiry } from '../analyses/explain/inquiry';
import { noteOpened, sketchingRow } from '../analyses/explain/sketch';
import type { Offer } from '../analyses/job';
import { stamp } from '../analyses/setup/stamps';
import type { Setup } from '../analyses/setup/setup';
import { explainOptionsSchema } from '../protocol/options/options';
import type { ManyRowsView, ParamsOf } from '../protocol/messages/requests';
import type { ExplainResult } from '../protocol/results/results';
import type { Context } from './handler';

/** The tab's rows, explained once for the tab, its tests and its export. */
export async function explainMany(
  { study, all }: ParamsOf<'manyRows'>,
  context: Omit<Context<unknown>, 'offer'>,
  offer?: Offer<ManyRowsView>,
): Promise<{ inquiry: Inquiry; setup: Setup; result: ExplainResult }> {
  const { loader } = context.memory;
  const [first] = shuffledRows(study.options, (await loader.setup(study)).data.table);
  const show = (rough: ExplainResult, asked: Inquiry): void =>
    offer?.(() => manyRowsView(asked.question.setup, rough, manyRowsOf(asked, all).length), true);
  const work = sketchingRow(study, first, loader, context, offer && show);
  const inquiry = noteOpened(work, await openInquiry(study, loader, work));
  const { setup } = inquiry.question;
  const rows = manyRowsOf(inquiry, all);
  // The setup stands for the other files.
  const earlier = study.attributions && (await stamp(study.attributions));
  const key = [explainOptionsSchema.parse(study.options), inquiry.graph?.text, earlier, rows.length];
  const result = await context.memory.manyRows(setup, key, () =>
    explainRows(inquiry, rows, work, (partial) => {
      work.dismiss();
      offer?.(() => manyRowsView(setup, partial(), rows.length));
    }),
  );
  work.dismiss();
  return { inquiry, setup, result };
}
