import { explainRows } from '../analyses/explain/explain';
import { manyRowsView, manyRowsOf } from '../analyses/explain/views';
import { type Inquiry, openInquiry } from '../analyses/explain/inquiry';
import { stamp } from '../analyses/stamps';
import type { Setup } from '../analyses/setup';
import { explainOptionsSchema } from '../protocol/options';
import type { ManyRowsView, ParamsOf } from '../protocol/requests';
import type { ExplainResult } from '../protocol/results';
import type { Context } from './handler';

/** The tab's rows, explained once for the tab, its tests and its export. */
export async function explainMany(
  { study, all }: ParamsOf<'manyRows'>,
  context: Context<ManyRowsView>,
): Promise<{ inquiry: Inquiry; setup: Setup; result: ExplainResult }> {
  const inquiry = await openInquiry(study, context.memory.loader, context);
  const { setup } = inquiry.question;
  const rows = manyRowsOf(inquiry, all);
  // The setup stands for the other files.
  const earlier = study.attributions && (await stamp(study.attributions));
  const key = [explainOptionsSchema.parse(study.options), inquiry.graph?.text, earlier, rows.length];
  const result = await context.memory.manyRows(setup, key, () =>
    explainRows(inquiry, rows, context, (partial) =>
      context.offer(() => manyRowsView(setup, partial(), rows.length)),
    ),
  );
  return { inquiry, setup, result };
}
