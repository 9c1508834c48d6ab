/** Tests the independences that a graph implies. */
import { InputError } from '../../protocol/errors';
import type { CausalGraph } from '../graph';
import { Separation } from '../separation';
import { type Dependence, regressorsOf, testIndependence } from './independence';
import { measureVariables, type Variable } from './variables';

export interface Claim {
  pair: [string, string];
  given: string[];
}

export interface TestedClaim extends Claim, Dependence {
  adjustedPValue: number;
  contradicted: boolean;
}

export interface GraphCheck {
  alpha: number;
  /** The contradicted ones first, and the largest effects first among both kinds. */
  tests: TestedClaim[];
  untested: (Claim & { reason: string })[];
  warnings: string[];
}

export interface CheckOptions {
  /** The chance that data from the graph contradict any of its independences. */
  alpha?: number;
  checkpoint?: () => Promise<void>;
}

/** Holm's step-down adjustment, which holds however the tests depend on each other. */
export function holmAdjusted(pValues: number[]): number[] {
  const adjusted = [...pValues];
  const order = [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]);
  let largest = 0;
  order.forEach((test, rank) => {
    largest = Math.max(largest, (order.length - rank) * pValues[test]);
    adjusted[test] = Math.min(1, largest);
  });
  return adjusted;
}

/** `graph` has one node for each variable, in their order. */
export async function checkGraph(
  variables: Variable[],
  graph: CausalGraph,
  options: CheckOptions = {},
): Promise<GraphCheck> {
  const { alpha = 0.05, checkpoint = () => Promise.resolve() } = options;
  if (!(alpha > 0 && alpha < 1))
    throw new InputError(`Alpha is ${alpha}. Choose a number between 0 and 1, such as 0.05.`);
  const { measures, warnings } = await measureVariables(variables, graph, checkpoint);
  const regressors = measures.map(regressorsOf);
  const nameOf = (node: number): string => variables[node].name;
  const pick = (nodes: number[]): typeof regressors => nodes.map((node) => regressors[node]);

  const results: (Claim & Dependence)[] = [];
  const untested: GraphCheck['untested'] = [];
  for (const { pair, given } of new Separation(graph).independences()) {
    const claim: Claim = { pair: [nameOf(pair[0]), nameOf(pair[1])], given: given.map(nameOf) };
    if ([...pair, ...given].some((node) => measures[node].length === 0)) {
      untested.push({ ...claim, reason: 'One of the columns was left out.' });
      continue;
    }
    const dependence = await testIndependence(pick(pair), pick(given), checkpoint);
    if (dependence) results.push({ ...claim, ...dependence });
    else
      untested.push({
        ...claim,
        reason: 'Too few rows are complete, or the conditions determine one of the pair.',
      });
  }

  const adjusted = holmAdjusted(results.map(({ pValue }) => pValue));
  const tests = results
    .map((result, test) => ({
      ...result,
      adjustedPValue: adjusted[test],
      contradicted: adjusted[test] <= alpha,
    }))
    .sort((a, b) => Number(b.contradicted) - Number(a.contradicted) || b.effect - a.effect);
  return { alpha, tests, untested, warnings };
}
