import type { CausalGraph } from '../../causal/graph';
import { chainOf, type Component } from './components';
import { type SampledGame, sampledGame, type Step } from './draws';
import type { Play } from '../domain';
import type { Sampler } from '../samplers/sampler';

/**
 * Heskes et al.'s game: a coalition is worth the mean prediction when its values are set by intervention.
 * Nothing is fitted here, so one sampler serves every graph.
 */
export function causalGame(
  sampler: Sampler,
  graph: CausalGraph,
  checkpoint?: () => Promise<void>,
): (play: Play) => Promise<SampledGame> {
  const { components } = chainOf(graph);
  return (play) => sampledGame(sampler, play, interventions(components), checkpoint);
}

/** Each component's absent members are drawn given its parents, and its present ones unless it is confounded. */
function interventions(components: Component[]): (members: Uint8Array) => Step[] {
  // Coalitions that agree on all that reaches a component draw it alike. Numbering keeps such names short.
  const numbers = new Map<string, number>();
  return (members) => {
    const steps: Step[] = [];
    const origins = new Int32Array(members.length).fill(-1);
    for (const component of components) {
      const wanted = component.members.filter((player) => !members[player]);
      if (wanted.length === 0) continue;
      const present = component.confounded ? [] : component.members.filter((player) => members[player]);
      const known = [...component.parents, ...present].sort((a, b) => a - b);
      const name = `${wanted.join()} ${component.parents.map((parent) => origins[parent]).join()}`;
      if (!numbers.has(name)) numbers.set(name, numbers.size);
      for (const player of wanted) origins[player] = numbers.get(name)!;
      steps.push({ known, wanted, stream: component.members[0], name });
    }
    return steps;
  };
}
