import { type CausalGraph, reachable, topologicalOrder } from '../../causal/graph';
import type { GraphFile } from '../../causal/graph-file';
import { findColumn } from '../../data/table';
import type { Mechanism } from '../../estimators/drift/problem';
import type { Player } from '../../games/players/players';
import { range } from '../../math/vectors';
import { listOf, quote } from '../../protocol/words';
import { graphOver, isDrawn } from '../graph/features';
import type { Samples } from './samples';

/** The mechanisms of two samples. */
export interface Factorisation {
  /** All of them, in causal order. */
  names: string[];
  /** Those that can reach the outcome, with their places among `names`. The others get exactly zero. */
  mechanisms: (Mechanism & { place: number })[];
  /** Among `mechanisms`, those of the outcome itself. */
  direct: number[];
  notes: string[];
}

interface Order {
  /** Each after its parents. */
  players: Player[];
  parentsOf: (player: Player) => Player[];
  notes: string[];
}

const HIDDEN_CAUSES = 'No hidden common cause has changed.';

export function factorise(samples: Samples, setAside: Player[]): Factorisation {
  const { graph, target, read } = samples;
  const features = samples.features.filter((feature) => !setAside.includes(feature));
  const { players, parentsOf, notes } = graph
    ? drawnOrder(samples, graph, features)
    : statedOrder(samples, features);
  const nodes = players.map((player) => ({
    name: player.name,
    columns: player.slots,
    parents: parentsOf(player).map((parent) => players.indexOf(parent)),
    isRead: read.includes(player),
    isDirect: player === target && read.includes(player),
  }));
  // The last mechanism needs no weights and is no regression's input, so it needs no overlap either.
  const apart = setAside.filter((feature) => read.includes(feature));
  if (apart.length > 0) {
    const name = apart.map((feature) => feature.name).join(' + ');
    nodes.push({ name, columns: [], parents: range(nodes.length), isRead: true, isDirect: true });
  }

  // Learners would fit a little noise to a constant, and that would pass for its share.
  const starts = range(nodes.length).filter((at) => nodes[at].isRead);
  const constants = range(players.length).filter((at) => isConstant(samples, players[at]));
  const isVarying = (at: number): boolean => !constants.includes(at);
  const isKept = starts.some(isVarying) ? isVarying : (): boolean => true;
  const causes = nodes.map(({ parents }) => parents.filter(isKept));
  const ancestors = reachable(causes, starts.filter(isKept));
  const places = range(nodes.length).filter((at) => ancestors.has(at));
  const idle = nodes.filter((_, at) => !ancestors.has(at) && isKept(at)).map(({ name }) => name);
  return {
    names: nodes.map(({ name }) => name),
    mechanisms: places.map((place) => {
      const { columns, isRead } = nodes[place];
      return {
        place,
        columns,
        isRead,
        parents: causes[place].map((parent) => places.indexOf(parent)).sort((a, b) => a - b),
      };
    }),
    direct: range(places.length).filter((at) => nodes[places[at]].isDirect),
    notes: [
      ...notes,
      ...(idle.length > 0
        ? [`No arrows lead from ${listOf(idle, 8)} to the outcome, so the share there is zero.`]
        : []),
      HIDDEN_CAUSES,
    ],
  };
}

function isConstant({ columns }: Samples, { slots }: Player): boolean {
  return slots.every((slot) => {
    const { values } = columns[slot];
    return values.every((run) => run.every((value) => Object.is(value, values[0][0])));
  });
}

function statedOrder({ target, read }: Samples, features: Player[]): Order {
  const players = target && read.includes(target) ? [...features, target] : features;
  const names = listOf(
    players.map(({ name }) => name),
    12,
  );
  return {
    players,
    parentsOf: (player) => players.slice(0, players.indexOf(player)),
    notes: [
      `With no graph, each column is taken to be caused only by those before it, in the order ${names}. ` +
        'A column listed before its own cause can take the blame for it. Draw a graph to set the order.',
    ],
  };
}

/** The graph's order. What the graph leaves open is filled in so as to assume no independence. */
function drawnOrder({ target, read, columns, tables }: Samples, file: GraphFile, features: Player[]): Order {
  const all = target ? [...features, target] : features;
  const graph = graphOver(
    file,
    all,
    columns.flatMap(({ name }) => findColumn(tables[0], name) ?? []),
  );
  const undrawn = range(features.length).filter((node) => !isDrawn(file, features[node], columns));
  const targetNode = target ? features.length : -1;
  const isLate = (node: number): boolean => reachable(graph.parents, [node]).has(targetNode);
  const sorted = topologicalOrder(graph).filter((node) => !undrawn.includes(node));
  const order = [...sorted.filter((node) => !isLate(node)), ...undrawn, ...sorted.filter(isLate)];

  const isTargetOpen = target !== undefined && graph.parents[targetNode].length === 0;
  const parentsOf = (player: Player): Player[] => {
    const node = all.indexOf(player);
    const earlier = order.slice(0, order.indexOf(node));
    const isOpen = undrawn.includes(node) || (node === targetNode && isTargetOpen);
    const given = new Set(isOpen ? earlier : [...dependedOn(graph, node, earlier), ...undrawn]);
    return earlier.filter((other) => given.has(other)).map((other) => all[other]);
  };
  const hasEffects = graph.parents.some((parents) => parents.includes(targetNode));
  const keepsTarget = target !== undefined && (read.includes(target) || hasEffects);
  const notes = [`${file.name} holds for both tables.`];
  if (undrawn.length > 0) {
    const names = listOf(
      undrawn.map((node) => features[node].name),
      8,
    );
    notes.push(
      `It leaves out ${names}, taken to depend on the features drawn, and on each other in that order.`,
    );
  }
  if (keepsTarget && isTargetOpen)
    notes.push(`It gives ${quote(target.name)} no cause, so any feature may be one.`);
  return {
    players: order.filter((node) => node !== targetNode || keepsTarget).map((node) => all[node]),
    parentsOf,
    notes,
  };
}

/** A node's parents, and the earlier nodes tied to it by edges without a direction, with their parents. */
function dependedOn({ parents, confounded, mutual }: CausalGraph, node: number, earlier: number[]): number[] {
  const ties = parents.map((): number[] => []);
  for (const pair of [...confounded, ...mutual]) {
    if (!pair.every((end) => end === node || earlier.includes(end))) continue;
    ties[pair[0]].push(pair[1]);
    ties[pair[1]].push(pair[0]);
  }
  return [...reachable(ties, [node])].flatMap((tied) => [tied, ...parents[tied]]);
}
