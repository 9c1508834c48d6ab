import { type CausalGraph, reachable, topologicalOrder } from '../../causal/graph';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { listOf, quote } from '../../protocol/words';

/** Players with no causal order among them. */
export interface Component {
  members: number[];
  /** Every member's parents outside the component. */
  parents: number[];
  /** Whether a hidden cause makes the members depend on each other, so that setting one moves no other. */
  confounded: boolean;
}

export interface Chain {
  /** Each after its parents. */
  components: Component[];
  /** Sentences on edges that Heskes's game cannot take as drawn. */
  notes: string[];
}

/** Reads a graph as a chain graph, whose components are joined by `<->` or `--`. */
export function chainOf(graph: CausalGraph): Chain {
  const { names, confounded, mutual } = graph;
  const partners = names.map((): number[] => []);
  for (const [first, second] of [...confounded, ...mutual]) {
    partners[first].push(second);
    partners[second].push(first);
  }
  const components: Component[] = [];
  const componentOf: number[] = [];
  for (const node of range(names.length)) {
    if (node in componentOf) continue;
    const members = rising(reachable(partners, [node]));
    for (const member of members) componentOf[member] = components.length;
    const parents = rising(new Set(members.flatMap((member) => graph.parents[member])));
    components.push({
      members,
      parents: parents.filter((parent) => !members.includes(parent)),
      confounded: confounded.some(([first]) => members.includes(first)),
    });
  }
  const parents = components.map((component) => component.parents.map((parent) => componentOf[parent]));
  components.forEach((component, index) => {
    const ancestors = reachable(parents, parents[index]);
    if (!ancestors.has(index) || component.members.length === 1) return;
    const between = [...ancestors].filter(
      (other) => other !== index && reachable(parents, [other]).has(index),
    );
    throw cycleError(names, component, rising(between.flatMap((other) => components[other].members)));
  });
  return {
    components: topologicalOrder({ ...graph, parents }).map((index) => components[index]),
    notes: components.flatMap((component) => notesOn(graph, component)),
  };
}

function rising(nodes: Iterable<number>): number[] {
  return [...nodes].sort((a, b) => a - b);
}

function cycleError(names: string[], { members }: Component, between: number[]): InputError {
  const [inside, outside] = [members, between].map((nodes) => listOf(nodes.map((node) => names[node])));
  return new InputError(
    `The causal game draws ${inside} together, because <-> or -- joins them, but arrows lead from them ` +
      `through ${outside} back to them. Remove one of those edges, or use the do game.`,
  );
}

function notesOn({ names, parents, mutual }: CausalGraph, { members, confounded }: Component): string[] {
  const together = listOf(members.map((member) => names[member]));
  const arrows = members.flatMap((child) =>
    parents[child]
      .filter((parent) => members.includes(parent))
      .map((parent) => `${quote(names[parent])} -> ${quote(names[child])}`),
  );
  const notes: string[] = [];
  if (arrows.length > 0) {
    const reading = confounded
      ? 'puts their dependence down to the hidden cause'
      : 'lets each act on the others';
    notes.push(`The causal game draws ${together} together and ${reading}. It ignores ${arrows.join(', ')}.`);
  }
  if (confounded && mutual.some(([first]) => members.includes(first)))
    notes.push(`Both <-> and -- join ${together}. The causal game treats them all as confounded.`);
  return notes;
}
