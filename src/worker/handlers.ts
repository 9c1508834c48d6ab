import { manyRowsView } from '../analyses/explain/views';
import { compareGames } from '../analyses/explain/compare';
import { withCrowd } from '../analyses/explain/crowd';
import { explainOneRow } from '../analyses/explain/one-row';
import { testSignificance } from '../analyses/explain/significance';
import { check, learn } from '../analyses/graph/discovery';
import { suggestGroups } from '../analyses/groups';
import { trustView } from '../analyses/trust/view';
import { withExactPartners } from '../analyses/interactions/partners';
import { interactionsView } from '../analyses/interactions/view';
import { audit } from '../analyses/audit/audit';
import { drift } from '../analyses/drift/drift';
import { featuresView } from '../analyses/importance/view';
import { comparisonView, counterfactualsView, dependenceView, whatIfView } from '../analyses/probe/views';
import { inspect } from '../analyses/setup/inspect';
import { layoutOf } from '../analyses/setup/layout';
import { suggestTarget } from '../analyses/setup/suggest-target';
import { clientValuesView } from '../analyses/value/clients/view';
import { rowValuesView } from '../analyses/value/rows/view';
import { ruleValuesView } from '../analyses/value/rules/view';
import { fastshapView } from '../analyses/learned/fastshap/view';
import { inclusionView } from '../analyses/learned/kl/view';
import { harsanyiView } from '../analyses/learned/harsanyi/view';
import { gpView } from '../analyses/learned/gp/view';
import { acquisitionView, nextFeatureView, pieceOrderView } from '../analyses/acquire/view';
import { piecesView } from '../analyses/pieces/view';
import type { View } from '../analyses/view';
import { rowAtLine } from '../data/table';
import { withChangeTables } from '../protocol/study/change-tables';
import type { Asked } from '../protocol/messages/requests';
import { AT_ONCE, BATCH, type Context, type Handlers, LAST, SOON } from './handler';
import { explainMany } from './many-rows';
import { WRITERS } from './writers';

/** The handler for a view that takes a wish. */
function viewing<Value>(
  priority: number,
  view: View<Value>,
): { priority: number; handle: (asked: Asked, context: Context<Value>) => Promise<Value> } {
  return { priority, handle: (asked, context) => view(asked, context.memory.loader, context, context.offer) };
}

export const HANDLERS: Handlers = {
  inspect: { priority: AT_ONCE, handle: ({ study }, { memory }) => inspect(memory.loader, study) },

  suggestTarget: {
    priority: AT_ONCE,
    handle: async ({ study }, { memory: { loader } }) =>
      suggestTarget(await loader.model(study), await loader.table(study.data, study), study),
  },

  rowAtLine: {
    priority: AT_ONCE,
    handle: async ({ data, line, reading = {} }, { memory }) =>
      rowAtLine(await memory.loader.table(data, reading), line),
  },

  layout: { priority: AT_ONCE, handle: (query, { memory }) => layoutOf(query, memory.loader) },

  row: {
    priority: AT_ONCE,
    handle: ({ study, row }, context) =>
      explainOneRow(study, row, context.memory.loader, context, context.offer),
  },

  page: {
    priority: SOON,
    handle: async ({ study, query }, context) => (await context.memory.rowTable(study, context)).page(query),
  },

  manyRows: {
    priority: BATCH,
    async handle(params, context) {
      const { inquiry, setup, result } = await explainMany(params, context, context.offer);
      await context.checkpoint();
      const view = await withExactPartners(manyRowsView(setup, result, result.rows.length), inquiry, context);
      return withCrowd(view, setup, result, context);
    },
  },

  games: {
    priority: SOON,
    handle: ({ study, row }, context) =>
      compareGames(study, row, context.memory.loader, context, context.offer),
  },

  trust: {
    priority: SOON,
    handle: ({ study, row }, context) => trustView(study, row, context.memory.loader, context, context.offer),
  },

  interactions: {
    priority: SOON,
    handle: ({ study, row }, context) =>
      interactionsView(study, row, context.memory.loader, context, context.offer),
  },

  groups: {
    priority: SOON,
    handle: ({ study }, context) => suggestGroups(study, context.memory.loader, context),
  },

  significance: {
    priority: BATCH,
    async handle(params, context) {
      const { inquiry, result } = await explainMany(params, context);
      return testSignificance(inquiry, result, context);
    },
  },

  // It starts with the panel, and must not hold up the tab that the user then turns to.
  audit: {
    priority: LAST,
    handle: ({ study }, context) => audit(study, context.memory.loader, context, context.offer),
  },

  importance: viewing(BATCH, featuresView),

  drift: {
    priority: BATCH,
    handle: ({ study }, context) =>
      drift(withChangeTables(study), context.memory.loader, context, context.offer),
  },

  whatIf: viewing(AT_ONCE, whatIfView),
  counterfactuals: viewing(SOON, counterfactualsView),
  dependence: viewing(SOON, dependenceView),
  comparison: viewing(BATCH, comparisonView),
  rowValues: viewing(BATCH, rowValuesView),
  ruleValues: viewing(BATCH, ruleValuesView),
  clientValues: viewing(BATCH, clientValuesView),
  fastshap: viewing(BATCH, fastshapView),
  inclusion: viewing(BATCH, inclusionView),
  harsanyi: viewing(BATCH, harsanyiView),
  gp: viewing(BATCH, gpView),
  acquisition: viewing(BATCH, acquisitionView),
  pieceOrder: viewing(BATCH, pieceOrderView),
  nextFeature: viewing(SOON, nextFeatureView),
  pieces: viewing(AT_ONCE, piecesView),

  // The editor learns among the nodes that are in the picture, if there are any.
  learnGraph: {
    priority: SOON,
    handle: ({ study }, context) => learn(study, context.memory.loader, context, true),
  },

  checkGraph: {
    priority: SOON,
    handle: ({ study }, context) => check(study, context.memory.loader, context),
  },

  ...WRITERS,
};
