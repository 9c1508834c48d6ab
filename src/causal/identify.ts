import { InputError } from '../protocol/errors';
import { listOf, quote } from '../protocol/words';
import { type CausalGraph, reachable, reachedPast } from './graph';

/**
 * How the data determine the distribution of some `nodes` under an intervention. The first of `districts`
 * is learned from the data, each further one from the one before, and the last holds the nodes.
 */
export interface Derivation {
  nodes: number[];
  districts: number[][];
}

/** The nodes of `among` that hidden confounders link to `node`, through no others. In rising order. */
export function districtOf(
  { names, confounded }: CausalGraph,
  node: number,
  among: ReadonlySet<number>,
): number[] {
  const links = names.map((): number[] => []);
  for (const [first, second] of confounded) {
    if (!among.has(first) || !among.has(second)) continue;
    links[first].push(second);
    links[second].push(first);
  }
  return [...reachable(links, [node])].sort((a, b) => a - b);
}

export function districtsOf(graph: CausalGraph, among: ReadonlySet<number>): number[][] {
  const left = new Set(among);
  const districts: number[][] = [];
  for (const node of left) {
    const district = districtOf(graph, node, among);
    for (const member of district) left.delete(member);
    districts.push(district);
  }
  return districts;
}

export function refuseMutualEdges({ names, mutual }: CausalGraph): void {
  if (mutual.length === 0) return;
  const [first, second] = mutual[0].map((node) => quote(names[node]));
  throw new InputError(
    `The edge ${first} -- ${second} has no direction, and do-Shapley values need one. ` +
      'Make it -> or <-, make it <-> for a hidden common cause, or group the two into one feature.',
  );
}

/** Decides which interventions have an effect on `reads` that the data determine (Tian and Pearl). */
export class Identifier {
  /** The nodes in `reads` and their ancestors. The graph is projected on them, as no others matter. */
  readonly relevant: ReadonlySet<number>;
  private readonly derivations = new Map<string, Derivation>();

  constructor(
    private readonly graph: CausalGraph,
    private readonly reads: readonly number[],
  ) {
    refuseMutualEdges(graph);
    this.relevant = reachable(graph.parents, reads);
  }

  /**
   * Throws unless every coalition is identifiable. Single nodes are enough to try: what blocks a coalition
   * (a hedge) contains one of its members, and blocks that member alone too.
   */
  checkAll(): void {
    if (this.graph.confounded.length === 0) return;
    for (const node of [...this.relevant].sort((a, b) => a - b)) this.identify(new Set([node]));
  }

  /** Derivations for all nodes that still matter once `coalition` is set. Throws if one has none. */
  identify(coalition: ReadonlySet<number>): Derivation[] {
    const free = [...reachedPast(this.graph, this.reads, coalition)].filter((node) => !coalition.has(node));
    return districtsOf(this.graph, new Set(free)).map((nodes) => {
      const derivation = this.derivations.get(nodes.join()) ?? this.derive(nodes, coalition);
      this.derivations.set(nodes.join(), derivation);
      return derivation;
    });
  }

  private derive(nodes: number[], coalition: ReadonlySet<number>): Derivation {
    const districts: number[][] = [];
    for (let among = this.relevant; ;) {
      const district = districtOf(this.graph, nodes[0], among);
      districts.push(district);
      const inner = this.graph.parents.map((parents) =>
        parents.filter((parent) => district.includes(parent)),
      );
      among = reachable(inner, nodes);
      if (among.size === nodes.length) return { nodes, districts };
      if (among.size === district.length) throw this.refusal(coalition, nodes, district);
    }
  }

  private refusal(coalition: ReadonlySet<number>, nodes: number[], district: number[]): InputError {
    const { names, confounded } = this.graph;
    const named = (some: Iterable<number>): string => listOf([...some].map((node) => names[node]));
    const edges = confounded
      .filter((pair) => pair.every((node) => district.includes(node)))
      .map((pair) => pair.map((node) => quote(names[node])).join(' <-> '));
    return new InputError(
      `The effect of setting ${named(coalition)} is not identifiable: no amount of data can tell its effect on ` +
        `${named(nodes)} from hidden confounding (${edges.join(', ')}). Add the common cause as a column, ` +
        'remove a <-> edge, or group the confounded features into one.',
    );
  }
}
