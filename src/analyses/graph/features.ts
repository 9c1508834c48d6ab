import { describeProblem, type GraphFile } from '../../causal/graph-file';
import { toCausalGraph } from '../../causal/projection';
import { type CausalGraph, reachable } from '../../causal/graph';
import { unknownColumns } from '../../causal/text/unknown-columns';
import type { Column, Table } from '../../data/table';
import type { Player } from '../../games/players/players';
import { InputError } from '../../protocol/errors';
import type { GraphDocument } from '../../protocol/graph';
import type { Study } from '../../protocol/options/options';
import type { Sources } from '../../protocol/study/sources';
import type { Setup } from '../setup/setup';

/* How a graph's nodes relate to a study's features. */

type Groups = Sources['groups'];

export function refuseUnknownNodes(graph: GraphFile, table: Table, features: string[]): void {
  const [problem] = unknownColumns(
    graph.document,
    table.columns.map(({ name }) => name),
    features,
  );
  if (problem) throw new InputError(describeProblem(graph, problem));
}

/** The study's groups, and those drawn in the graph. */
export function groupsWith(graph: GraphFile | undefined, groups: Groups): Groups {
  const drawn = (graph?.document.nodes ?? []).flatMap(({ name, columns }) =>
    columns ? [[name, columns] as const] : [],
  );
  return drawn.length > 0 ? { ...groups, ...Object.fromEntries(drawn) } : groups;
}

/** A column that the model does not take is a feature all the same if it is a cause of one that it takes. */
export function featuresFromGraph(
  graph: GraphFile,
  { data, players }: Setup,
  sources: Study,
): { groups: Groups; extras: string[] } {
  const features = players.map(({ name }) => name);
  refuseUnknownNodes(graph, data.table, features);
  const inputs = [
    ...features,
    ...data.columns.map(({ name }) => name),
    ...(sources.options.outcome && sources.target ? [sources.target] : []),
  ];
  const named = causesOf(graph.document, inputs).concat(
    graph.document.nodes.flatMap(({ columns = [] }) => columns),
  );
  const extras = data.table.columns
    .filter((column) => named.includes(column.name) && !data.columns.includes(column))
    .map(({ name }) => name)
    .filter((name) => name !== sources.target && !features.includes(name));
  return { groups: groupsWith(graph, sources.groups), extras };
}

/** The observed nodes from which arrows lead to any of `columns`. */
function causesOf({ nodes, edges }: GraphDocument, columns: string[]): string[] {
  const names = nodes.map(({ name }) => name);
  const parents = names.map((name) =>
    edges.filter(({ to, kind }) => to === name && kind === 'cause').map(({ from }) => names.indexOf(from)),
  );
  const starts = [...nodes.keys()].filter((at) =>
    (nodes[at].columns ?? [names[at]]).some((name) => columns.includes(name)),
  );
  return [...reachable(parents, starts)].filter((at) => !nodes[at].latent).map((at) => names[at]);
}

/** Whether a node of the graph stands for the player, or for one of its columns. */
export function isDrawn(graph: GraphFile, { name, slots }: Player, columns: Pick<Column, 'name'>[]): boolean {
  const names = [name, ...slots.map((slot) => columns[slot].name)];
  return names.some((own) => isNode(graph, own));
}

export function isNode({ document }: GraphFile, name: string): boolean {
  return document.nodes.some((node) => node.name === name || node.columns?.includes(name));
}

/** The graph with one node for each player, and then one for each of `more`. Other nodes count as hidden. */
export function graphOver(
  graph: GraphFile,
  players: Player[],
  columns: Pick<Column, 'name'>[],
  more: string[] = [],
): CausalGraph {
  const owners = new Map(
    players.flatMap(({ name, slots }) => slots.map((slot) => [columns[slot].name, name])),
  );
  const names = [...players.map(({ name }) => name), ...more];
  return toCausalGraph(graph.document, names, (node) => (names.includes(node) ? node : owners.get(node)));
}
