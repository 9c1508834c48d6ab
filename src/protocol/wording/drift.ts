import { byMagnitude, INTERVAL_WIDTH, numberFormat } from './describe';
import type { DriftCauses, DriftSummary } from '../results/drift';
import type { Measure } from '../results/measure';
import { countOf, listOf, percent } from '../words';

/** A drift result in words, the same in a terminal and in a view. */

export interface Cause {
  name: string;
  value: number;
  /** Half the width of its simultaneous interval. */
  reach: number;
  isSignificant: boolean;
}

const MOST_NAMED = 3;

/** The largest first. */
export function causesOf({
  mechanisms,
  values,
  standardErrors,
  criticalValue,
  significant,
}: DriftCauses): Cause[] {
  return byMagnitude(values).map((at) => ({
    name: mechanisms[at],
    value: values[at],
    reach: criticalValue * standardErrors[at],
    isSignificant: significant.includes(mechanisms[at]),
  }));
}

export function driftFormat({
  values,
  total,
  totalStandardError,
  oldValue,
}: DriftCauses): ReturnType<typeof numberFormat> {
  const largest = Math.max(...[...values, total, totalStandardError].map(Math.abs));
  return numberFormat(largest || Math.abs(oldValue));
}

/** What changed, and what caused it. */
export function describeChange(result: DriftCauses): string {
  const { quantity, oldValue, newValue, total, totalStandardError, statistic } = result;
  const format = driftFormat(result);
  const reach = INTERVAL_WIDTH * totalStandardError;
  const isClear = Math.abs(total) > reach;
  const verb = isClear ? (total > 0 ? 'rose' : 'fell') : 'went';
  const change =
    statistic === 'wasserstein'
      ? `The ${quantity} is ${format(total)} ± ${format(reach)}`
      : `The ${quantity} ${verb} from ${format(oldValue)} to ${format(newValue)} (${format(total, true)} ± ${format(reach)})`;
  const causes = causesOf(result).filter(({ isSignificant }) => isSignificant);
  const named = causes
    .slice(0, MOST_NAMED)
    .map(({ name, value }) => `${mechanismPhrase(result, name)} (${format(value, true)})`);
  if (causes.length > MOST_NAMED) named.push(`${causes.length - MOST_NAMED} more`);
  const places = new Intl.ListFormat('en-GB').format(named.map((name) => `in ${name}`));
  const blame =
    causes.length === 0
      ? 'No single mechanism stands out from sampling noise.'
      : `The ${causes.length === 1 ? 'one clear cause is a change' : 'clear causes are changes'} ${places}.`;
  return `${change}${isClear ? '' : ', which sampling noise could explain'}. ${blame}`;
}

function mechanismPhrase({ target }: DriftCauses, name: string): string {
  return name === target ? `how ${name} follows from the features` : name;
}

export function describeMoved({ columns }: DriftSummary): string {
  const moved = columns.filter((column) => column.moved).map(({ name }) => name);
  if (moved.length === 0) return 'No column moved by more than sampling noise.';
  return `${moved.length} of ${countOf(columns.length, 'column')} moved: ${listOf(moved, 5)}. A column may move just because its causes did, and need not matter to the outcome.`;
}

/** The method and what it assumed, by heading. */
export function driftFacts(result: DriftCauses): Record<string, string> {
  const { naturalEffects, rowCounts, alpha, folds, orders } = result;
  const format = driftFormat(result);
  const effect = ({ value, standardError }: Measure): string =>
    `${format(value, true)} ± ${format(INTERVAL_WIDTH * standardError)}`;
  const shapley = orders
    ? `Shapley values from ${orders.count} sampled orders, whose error is in the intervals${result.converged ? '' : ' and has not converged'}`
    : 'Shapley values over all orders';
  const weights =
    result.weights === 'automatic' ? 'automatic weights' : `weights from a ${result.weights} classifier`;
  return {
    ...(naturalEffects && {
      'Natural effects': `Direct ${effect(naturalEffects.direct)}, had only the outcome's own mechanism changed. Indirect ${effect(naturalEffects.indirect)}, had only the others.`,
    }),
    Assumed: result.notes.join(' '),
    Method:
      `${result.attribution === 'path' ? 'Steps along the causal order' : shapley}. The ${result.method} estimator, with ` +
      `${result.regressions} regressions and ${weights}, ${folds === 1 ? 'without cross-fitting' : `cross-fitted in ${folds} folds`}. Seed ${result.seed}.`,
    Intervals: `The mechanisms' intervals hold together with ${percent(1 - alpha)} confidence, and the others singly with 95%, if rows are independent.`,
    Rows: `${countOf(rowCounts[0], 'row')} of ${result.data} and ${countOf(rowCounts[1], 'row')} of ${result.new}. The most uneven weights leave an effective ${percent(result.effectiveShare)} of them.`,
  };
}
