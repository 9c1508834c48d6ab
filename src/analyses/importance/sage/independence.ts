import { learnGraph } from '../../../causal/discovery/learn-graph';
import { partialCorrelationTests } from '../../../causal/discovery/partial-correlations';
import { measureVariables, type Variable } from '../../../causal/discovery/variables';
import type { CausalGraph } from '../../../causal/graph';
import type { GraphFile } from '../../../causal/graph-file';
import { Separation } from '../../../causal/separation';
import type { Skipping } from '../../../estimators/sage/ledger';
import { InputError } from '../../../protocol/errors';
import type { Options } from '../../../protocol/options/options';
import { RANK_DEFAULTS } from '../../../protocol/options/rank';
import { countOf, listOf, quote } from '../../../protocol/words';
import { graphOver, isDrawn } from '../../graph/features';
import type { Job } from '../../job';
import type { Setup } from '../../setup/setup';

/** Where a feature tells nothing new about the label. */
export interface Independences {
  source: 'drawn graph' | 'learned graph' | 'partial correlations';
  skipsIn: Skipping['skipsIn'];
  /** Completes "Steps are skipped where". */
  rule: string;
  warnings: string[];
}

const MISSES = 'It can miss dependence that is not monotone, or that only shows in combination.';

export function namesTarget({ document }: GraphFile, { target }: Setup): boolean {
  return document.nodes.some(({ name }) => name === target?.name);
}

/** The setup has a target. */
export async function findIndependences(
  setup: Setup,
  file: GraphFile | undefined,
  { independence, search, alpha = RANK_DEFAULTS.alpha }: Options,
  { checkpoint }: Job,
): Promise<Independences> {
  if (file && independence !== 'partial-correlation') return fromDrawnGraph(setup, file);
  const { players, data } = setup;
  const target = setup.target!;
  const variables: Variable[] = [
    ...players.map(({ name, slots }) => ({ name, columns: slots.map((slot) => data.columns[slot]) })),
    { name: target.name, columns: [target] },
  ];
  const names = variables.map(({ name }) => name);
  const rows = `all ${countOf(data.table.rowCount, 'row')}`;

  if (independence === 'partial-correlation') {
    const empty = { names, parents: names.map(() => []), confounded: [], mutual: [] };
    const measured = await measureVariables(variables, empty, checkpoint);
    const { sparing, warnings } = unknowns(names, measured.leftOut, 'cannot be tested');
    const test = await partialCorrelationTests(measured, checkpoint);
    return {
      source: 'partial correlations',
      skipsIn: sparing((order) => test(order).map((pValue) => pValue > alpha)),
      rule: `a test on ${rows} finds no partial correlation with ${quote(target.name)}, at level ${alpha}. ${MISSES}`,
      warnings,
    };
  }
  const { graph, added, method, leftOut } = await learnGraph(variables, { method: search, checkpoint });
  const { sparing, warnings } = unknowns(names, leftOut, 'cannot be placed in a graph');
  return {
    source: 'learned graph',
    skipsIn: sparing(separationsIn(graph)),
    rule: `a graph of ${countOf(added.length, 'arrow')}, learned by ${method} search on ${rows}, separates the feature from ${quote(target.name)}. ${MISSES}`,
    warnings,
  };
}

function fromDrawnGraph(setup: Setup, file: GraphFile): Independences {
  const { players, data } = setup;
  const target = setup.target!.name;
  if (!namesTarget(file, setup)) {
    throw new InputError(
      `d-SAGE asks what separates a feature from the target, and ${file.name} has no node ${quote(target)}. Draw it with its arrows, or leave the graph out to have one learned.`,
    );
  }
  const undrawn = players.filter((player) => !isDrawn(file, player, data.columns)).map(({ name }) => name);
  const graph = graphOver(file, players, data.columns, [target]);
  const { sparing, warnings } = unknowns(graph.names, undrawn, `${file.name} does not show`);
  return {
    source: 'drawn graph',
    skipsIn: sparing(separationsIn(graph)),
    rule: `${file.name} separates the feature from ${quote(target)}.`,
    warnings,
  };
}

/** The target is the graph's last node. */
function separationsIn(graph: CausalGraph): Skipping['skipsIn'] {
  const separation = new Separation(graph);
  const target = graph.names.length - 1;
  return (order) => order.map((player, place) => separation.separates(player, target, order.slice(0, place)));
}

/** A feature of which nothing is known has no arrows, and must not pass for independent on that account. */
function unknowns(
  names: string[],
  unknown: string[],
  reason: string,
): { sparing: (skipsIn: Skipping['skipsIn']) => Skipping['skipsIn']; warnings: string[] } {
  const target = names.at(-1)!;
  if (unknown.includes(target)) {
    throw new InputError(
      `The target ${quote(target)} ${reason}: it has too few values, or too many different texts. Draw a graph, or use the method "sage".`,
    );
  }
  const isKnown = names.map((name) => !unknown.includes(name));
  return {
    sparing: (skipsIn) => (order) => skipsIn(order).map((skips, place) => skips && isKnown[order[place]]),
    warnings:
      unknown.length > 0 ? [`No step is skipped for features that ${reason}: ${listOf(unknown)}.`] : [],
  };
}
