import { partnerFinder, partnersFromPairs } from '../../estimators/interactions/partners';
import { Subsets } from '../../estimators/interactions/subsets';
import { byMagnitude } from '../../protocol/wording/describe';
import type { FeaturePoints, ManyRowsView } from '../../protocol/messages/requests';
import type { Importance } from '../../protocol/results/results';
import type { Inquiry } from '../explain/inquiry';
import type { Job } from '../job';
import { findByShortcut } from './finding';

/** Every pair of candidates takes a pass over the rows, each time that many rows are drawn. */
const MOST_CANDIDATES = 40;
/** Exact pairs are averaged over this many of the plotted rows, for a model no wider than this. */
const EXACT = { rows: 200, mostFeatures: 200 };

/** Each feature's strongest partner, judged from the scatter of its attributions. */
export function plottedPartners(points: FeaturePoints[], importance: Importance): (number | null)[] {
  const candidates = byMagnitude(importance.values).slice(0, MOST_CANDIDATES);
  const find = partnerFinder(
    candidates.map((feature) => ({
      values: points[feature].positions.map((position) => position ?? NaN),
      isCategory: points[feature].levels !== undefined,
    })),
  );
  return points.map(({ attributions }, feature) => {
    const partner = candidates.includes(feature) && find(candidates.indexOf(feature), attributions);
    return partner ? candidates[partner.player] : null;
  });
}

/** Replaces the partners in a view that came from the trees with those of the largest exact pairs. */
export async function withExactPartners(
  view: ManyRowsView,
  { question }: Inquiry,
  job: Job,
): Promise<ManyRowsView> {
  const { method, features } = view.summary;
  if (method !== 'tree' || !question.shortcut || features.length > EXACT.mostFeatures) return view;
  const subsets = new Subsets(features.length, 2);
  const rows = view.rows.slice(0, EXACT.rows);
  const values = new Float64Array(rows.length * subsets.count);
  let done = 0;
  for await (const { estimate } of findByShortcut(
    question,
    question.shortcut,
    { subsets, indices: ['sii'] },
    rows,
    job,
  ))
    values.set(estimate.values, subsets.count * done++);
  return {
    ...view,
    partners: partnersFromPairs(values, subsets).map((partner) => partner?.player ?? null),
  };
}
