import type { GpView } from '../../../protocol/results/gp';
import { gpWishSchema, isGpMethod } from '../../../protocol/options/gp';
import { manyRowsView } from '../../explain/views';
import { checkRow } from '../../setup/selection';
import type { View } from '../../view';
import { believerFor, gpResult } from './explain';
import { focusOn } from './focus';
import { openProcessInquiry, survey } from './survey';

export const gpView: View<GpView> = async ({ study, row, wish: asked }, loader, job, offer) => {
  const wish = gpWishSchema.parse(asked ?? {});
  const method = isGpMethod(study.options.method) ? study.options.method : undefined;
  const options = { ...study.options, method, ...wish };
  const inquiry = await openProcessInquiry({ ...study, options }, loader, job);
  const { setup } = inquiry.question;
  checkRow(row, setup.data.table);
  const believer = await believerFor(inquiry, job);
  const focus = await focusOn(inquiry, believer, row, job);
  const { summary } = manyRowsView(setup, gpResult(inquiry, believer, [focus]), 1);

  // A kept survey reports no progress, so its charts do not blink from row to row.
  const progress: typeof job.progress = (done, total) => {
    if (done === 1) offer(() => ({ wish, summary, focus }), true);
    job.progress(done, total);
  };
  const { rows, importance, shift, warnings } = await survey(inquiry, believer, { ...job, progress });
  return {
    wish,
    summary: { ...summary, warnings: [...summary.warnings, ...warnings] },
    focus,
    many: manyRowsView(setup, gpResult(inquiry, believer, rows), rows.length),
    importance,
    shift,
  };
};
