import { isAdditive } from '../../protocol/wording/describe';
import { isGpMethod } from '../../protocol/options/gp';
import type { ExplainSummary } from '../../protocol/results/results';
import { countOf } from '../../protocol/words';
import type { Run } from './result';

/** All that a summary says about some rows. Tallies add up, so the rows need never be together. */
export interface Tally {
  rowCount: number;
  sent: number;
  additive: boolean;
  exact: boolean;
  converged: boolean;
  /** How many rows a larger budget would help, and the first of them. */
  unsettled: number;
  firstUnsettled?: number;
  fewestBackgroundUsed?: number;
  orders?: ExplainSummary['orders'];
  warnings: string[];
}

/** What a summary says whatever the rows. */
export type Opening = Omit<ExplainSummary, 'additive' | 'exact' | 'converged' | 'modelRows' | 'orders'>;

const MOST_WARNINGS = 6;

export function tallyOf({ rows, sent, fewestBackgroundUsed, orders, warnings }: Omit<Run, 'method'>): Tally {
  // A collapsed neighbourhood has its own warning, and no interval allows for it.
  const unsettled = rows.filter(({ converged, fit }) => !converged && !fit?.collapsed);
  return {
    rowCount: rows.length,
    sent,
    additive: rows.every(isAdditive),
    exact: rows.every((row) => row.exact),
    converged: rows.every((row) => row.converged),
    unsettled: unsettled.length,
    firstUnsettled: unsettled.at(0)?.row,
    fewestBackgroundUsed: Number.isFinite(fewestBackgroundUsed) ? fewestBackgroundUsed : undefined,
    orders,
    warnings,
  };
}

/** If any row's orders had to be sampled, that is what the result says. */
export function laterOrders(before: Tally['orders'], after: Tally['orders']): Tally['orders'] {
  return before && before.way !== 'coalitions' ? before : (after ?? before);
}

export function conclude(opening: Opening, tally: Tally): ExplainSummary {
  const { method } = opening;
  const { additive, exact, converged, sent, orders } = tally;
  return {
    ...opening,
    warnings: [...opening.warnings, ...fewOf(tally.warnings), ...shortfalls(opening, tally)],
    method: exact && ['sampled', 'kernel', 'permutation', 'owen'].includes(method) ? 'exact' : method,
    additive,
    exact,
    converged,
    modelRows: sent,
    ...(orders && { orders }),
  };
}

/** Each row may bring a warning of its own, and thousands would bury the result. */
export function fewOf(warnings: string[]): string[] {
  const distinct = [...new Set(warnings)];
  if (distinct.length <= MOST_WARNINGS) return distinct;
  const shown = distinct.slice(0, MOST_WARNINGS - 1);
  return [
    ...shown,
    `There are ${countOf(distinct.length - shown.length, 'more warning')} about single rows. Ask for fewer rows to see them.`,
  ];
}

function shortfalls({ method, background }: Opening, tally: Tally): string[] {
  // No budget would help a network, which has its own warning.
  if (method === 'fastshap' || method === 'fastshap-kl') return [];
  const { unsettled, firstUnsettled, fewestBackgroundUsed = Infinity } = tally;
  const warnings = [];
  if (unsettled > 0) {
    const which = unsettled === 1 ? `Row ${firstUnsettled}` : countOf(unsettled, 'row');
    warnings.push(
      isGpMethod(method)
        ? `Too few coalitions were sampled for ${countOf(unsettled, 'row')} to converge. The intervals allow for that; raise the coalitions for tighter ones.`
        : `${which} did not converge within the budget. The intervals allow for that; raise the budget for tighter ones.`,
    );
  }
  if (fewestBackgroundUsed < background.rows) {
    warnings.push(
      `The budget reached as few as ${fewestBackgroundUsed} of the ${countOf(background.rows, 'background row')} ` +
        'for a row. The standard errors allow for that. Raise the budget to use them all.',
    );
  }
  return warnings;
}
