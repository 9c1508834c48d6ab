import { writeNetwork } from '../../../learn/network/write';
import type { Training } from '../../../protocol/results/training';
import { type CausalGraph, topologicalOrder } from '../../graph';
import type { Mechanism, NetworkFamily, Observations } from '../mechanism';
import type { District, StructuralModel } from '../model';
import { nodeData } from '../nodes';
import { contentOf, fitTeam, type Keeper } from './fit-team';
import { confoundersOf, teamNodes, teamOf } from './team';

export interface NetworkOptions {
  /** The most that a network trains for. */
  epochs?: number;
  keep?: Keeper;
  progress?: (done: number, total: number) => void;
}

const EPOCHS = 200;

/** A structural model of networks, in which each `<->` edge is a standard normal parent of both its ends. */
export async function fitNetworks(
  domain: Observations,
  graph: CausalGraph,
  options: StructuralModel['options'] & { mechanisms: NetworkFamily },
): Promise<StructuralModel> {
  const { cache, checkpoint, epochs = EPOCHS } = options;
  const trainAfresh: Keeper = async (_, train) => {
    const { outputs, kept, trainings } = await train(checkpoint);
    return { file: writeNetwork(outputs, { kept }), trainings };
  };
  const settings = { ...options, epochs, keep: options.keep ?? trainAfresh };

  const mechanisms: Mechanism[] = [];
  const trainings: Training[] = [];
  const teams = teamNodes(graph, topologicalOrder(graph), options.mechanisms);
  for (const [done, nodes] of teams.entries()) {
    const team = teamOf(domain, graph, nodes);
    const fitted = await cache.teamFor(contentOf(team, settings), () => {
      options.progress?.(done, teams.length);
      return fitTeam(team, settings);
    });
    nodes.forEach((node, member) => (mechanisms[node] = fitted.mechanisms[member]));
    trainings.push(...fitted.trainings);
  }
  for (const node of graph.names.keys())
    mechanisms[node] ??= await cache.mechanismFor(nodeData(domain, node, []), options);

  const districts = mechanisms.map((mechanism, node): District => {
    const equation = {
      node,
      inputs: graph.parents[node],
      confounders: confoundersOf(graph, [node]),
      mechanism,
    };
    return { derivation: '', equations: [equation] };
  });
  return {
    domain,
    graph,
    linked: { ...graph, confounded: [] },
    options,
    fits: mechanisms.map(({ fit }, node) => ({
      name: graph.names[node],
      inputs: [...graph.parents[node].map((parent) => graph.names[parent]), ...confoundersOf(graph, [node])],
      ...fit,
    })),
    trainings,
    district: ([[node]]) => Promise.resolve(districts[node]),
  };
}
