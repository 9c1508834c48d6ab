import { normalisedImportance } from '../../games/do/importance';
import type { ExplainResult, RowExplanation } from '../../protocol/results/results';
import { savingOf } from '../explain/rules/do';
import { conclude, laterOrders, type Opening, type Tally } from '../explain/tally';

/** The tally of a stretch of rows, with what the game itself noted meanwhile. Shard files store it. */
export interface Account extends Tally {
  /** The opening's warnings as they stood after the last row. */
  openingWarnings?: string[];
  savings?: { requested: number; computed: number };
}

/** What all stretches of one question share. */
export interface Start {
  opening: Opening;
  /** The model rows that a single run spends once, such as on the background. */
  sent: number;
}

export const emptyAccount = (): Account => ({
  rowCount: 0,
  sent: 0,
  additive: true,
  exact: true,
  converged: true,
  unsettled: 0,
  warnings: [],
});

/** Adds the stretch that comes next. */
export function addAccount(total: Account, next: Account): void {
  total.rowCount += next.rowCount;
  total.sent += next.sent;
  total.additive &&= next.additive;
  total.exact &&= next.exact;
  total.converged &&= next.converged;
  total.unsettled += next.unsettled;
  total.firstUnsettled ??= next.firstUnsettled;
  if (next.fewestBackgroundUsed !== undefined)
    total.fewestBackgroundUsed = Math.min(total.fewestBackgroundUsed ?? Infinity, next.fewestBackgroundUsed);
  total.orders = laterOrders(total.orders, next.orders);
  for (const warning of next.warnings) if (!total.warnings.includes(warning)) total.warnings.push(warning);
  total.openingWarnings = next.openingWarnings ?? total.openingWarnings;
  if (next.savings) {
    total.savings ??= { requested: 0, computed: 0 };
    total.savings.requested += next.savings.requested;
    total.savings.computed += next.savings.computed;
  }
}

/** All of a result but its rows, as a run that held them all would give it. */
export function summarise(
  { opening, sent }: Start,
  account: Account,
  rows: Iterable<RowExplanation>,
): Omit<ExplainResult, 'rows'> {
  const { openingWarnings: warnings = opening.warnings, savings } = account;
  return {
    ...conclude({ ...opening, warnings }, { ...account, sent: sent + account.sent }),
    ...(savings && { frontierSaving: savingOf(savings) }),
    ...(opening.game === 'do' && {
      normalisedImportance: normalisedImportance(Array.from(rows, ({ values }) => values)),
    }),
  };
}
