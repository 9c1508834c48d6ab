import { INTERACTION_DEFAULTS } from '../../protocol/options/interaction';
import {
  type InteractionsResult,
  type InteractionsView,
  strongestOf,
} from '../../protocol/results/interactions';
import type { Study } from '../../protocol/options/options';
import { shortcutOf } from '../explain/explain';
import { openRoughly } from '../explain/sketch';
import { featureText } from '../setup/feature-values';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import type { Setup } from '../setup/setup';
import { sketching } from '../sketch';
import { findInteractions, givesInteractions, openInteractions } from './interactions';

const MOST = { features: 12, subsets: 200 };
/** Pairs take more model rows than single values do, even for a first look. */
const SKETCH_ROWS_PER_FEATURE = 400;

export async function interactionsView(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
  offer: (partial: () => InteractionsView, isMilestone?: boolean) => void,
): Promise<InteractionsView> {
  // The tab draws pairs of one index, whatever else the study asks of the command.
  const order = Math.max(2, study.options.order ?? INTERACTION_DEFAULTS.order);
  // A method such as LIME is meant for the other tabs. The footer names the one that is used here.
  const method = givesInteractions(study.options.method) ? study.options.method : undefined;
  const options = { ...study.options, order, method, allIndices: undefined };
  const asked = { ...study, options };
  const work = sketching(job, async (quiet) => {
    const rough = await openRoughly(asked, loader, quiet, SKETCH_ROWS_PER_FEATURE);
    if (!rough) return;
    const { setup } = rough.inquiry.question;
    checkRow(row, setup.data.table);
    const found = await findInteractions(rough.inquiry, [row], quiet);
    const warnings = [rough.warningFor(found.modelRows)];
    offer(() => toView(setup, { ...found, exact: false, converged: false, warnings }), true);
  });
  const inquiry = await openInteractions(asked, loader, work);
  // This sketch takes longer than a row's, so it is never put off.
  if (shortcutOf(inquiry)) work.dismiss();
  const { setup } = inquiry.question;
  checkRow(row, setup.data.table);
  const result = await findInteractions(inquiry, [row], work, (partial) => {
    work.dismiss();
    offer(() => toView(setup, partial()));
  });
  return toView(setup, result);
}

function toView(setup: Setup, { rows, ...summary }: InteractionsResult): InteractionsView {
  const [{ row, interactions, emptyStrata, bounds }] = rows;
  const ranked = strongestOf(interactions);
  const pairs = ranked.filter(({ features }) => features.length === 2);
  // Features come in as the pairs name them, so the strongest pairs are always drawn.
  const names = [...new Set([...pairs.flatMap(({ features }) => features), ...summary.features])].slice(
    0,
    MOST.features,
  );
  return {
    summary,
    row,
    cells: setup.players.map((player) => featureText(setup, player, row)),
    emptyStrata,
    bounds,
    singles: names.map((name) => interactions[summary.features.indexOf(name)]),
    pairs: pairs.filter(({ features }) => features.every((name) => names.includes(name))),
    strongest: ranked.slice(0, MOST.subsets),
    count: ranked.length,
    clearCount: ranked.filter(({ clear }) => clear).length,
  };
}
