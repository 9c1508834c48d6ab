import { pickColumns, placeColumns } from '../../learn/columns';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Training } from '../../protocol/results/training';
import { type CausalGraph, topologicalOrder } from '../graph';
import { districtOf, districtsOf, refuseMutualEdges } from '../identify';
import { MechanismCache } from './cache';
import {
  type FitOptions,
  type HeldOutFit,
  isNetworkFamily,
  type Mechanism,
  type Observations,
} from './mechanism';
import { fitNetworks, type NetworkOptions } from './networks/fit-networks';
import { nodeData, slotsOf } from './nodes';

export interface StructuralOptions extends FitOptions, NetworkOptions {
  cache?: MechanismCache;
}

export interface NodeFit extends HeldOutFit {
  name: string;
  /** The node's parents, and its hidden confounders: as `a <-> b`, or the nodes that stand in for them. */
  inputs: string[];
}

export interface Equation {
  node: number;
  inputs: number[];
  /** The names of its hidden confounders. The mechanism takes a standard normal number for each, after the inputs. */
  confounders?: string[];
  mechanism: Mechanism;
}

/**
 * The joint mechanism of nodes that hidden confounders link, or of a node with none. What a confounder does
 * to a node shows in the values that the earlier members take by themselves, given their parents. Each node
 * is fitted to those, which reproduces the confounding whatever its form (Tian and Pearl's factorisation).
 */
export interface District {
  /** Empty for a district learned from the data. One derived from it needs noise of its own. */
  derivation: string;
  /** Each after its parents. */
  equations: Equation[];
}

export interface StructuralModel {
  domain: Observations;
  graph: CausalGraph;
  /** The graph whose districts are drawn as one. It lacks the `<->` edges that have a variable of their own. */
  linked: CausalGraph;
  options: StructuralOptions & { cache: MechanismCache };
  /** One for each node. */
  fits: NodeFit[];
  /** One for each set of networks that were trained together. */
  trainings: Training[];
  /** The last of a derivation's districts, fitted on first use. */
  district(districts: number[][]): Promise<District>;
}

/** A derived district is fitted to at least this many simulated rows. */
const SIMULATED_ROWS = 5000;

/** The model keeps `options.checkpoint` for its games, so each job fits its own and shares only the cache. */
export async function fitStructuralModel(
  domain: Observations,
  graph: CausalGraph,
  options: StructuralOptions,
): Promise<StructuralModel> {
  refuseMutualEdges(graph);
  if (domain.rows.count === 0)
    throw new InputError('A structural model needs rows to learn from. Choose a table with rows.');
  const cache = options.cache ?? new MechanismCache();
  const { mechanisms } = options;
  if (isNetworkFamily(mechanisms)) return fitNetworks(domain, graph, { ...options, mechanisms, cache });
  const order = topologicalOrder(graph);

  const fitEquations = async (nodes: number[], rows: Rows): Promise<Equation[]> => {
    const equations: Equation[] = [];
    const soFar = new Set<number>();
    for (const node of order.filter((other) => nodes.includes(other))) {
      const linked = districtOf(graph, node, soFar.add(node));
      const inputs = [...new Set(linked.flatMap((member) => [member, ...graph.parents[member]]))]
        .filter((input) => input !== node)
        .sort((a, b) => a - b);
      const data = nodeData({ ...domain, rows }, node, inputs);
      equations.push({ node, inputs, mechanism: await cache.mechanismFor(data, options) });
      await options.checkpoint();
    }
    return equations;
  };

  const fitted = new Map<string, District>();
  const district = async (districts: number[][]): Promise<District> => {
    const key = districts.join(';');
    let found = fitted.get(key);
    if (!found) {
      const source = districts.length > 1 ? await district(districts.slice(0, -1)) : undefined;
      const rows = source
        ? await simulate(domain, source, new Random(options.seed, districts.length))
        : domain.rows;
      found = {
        derivation: source ? key : '',
        equations: await fitEquations(districts[districts.length - 1], rows),
      };
      fitted.set(key, found);
    }
    return found;
  };

  const fits = new Array<NodeFit>(order.length);
  for (const nodes of districtsOf(graph, new Set(order))) {
    for (const { node, inputs, mechanism } of (await district([nodes])).equations) {
      fits[node] = {
        name: graph.names[node],
        inputs: inputs.map((input) => graph.names[input]),
        ...mechanism.fit,
      };
    }
  }
  return { domain, graph, linked: graph, options: { ...options, cache }, fits, trainings: [], district };
}

/** The data with the district drawn afresh, so that all other nodes act on it as if they had been set. */
async function simulate(domain: Observations, { equations }: District, random: Random): Promise<Rows> {
  const count = domain.rows.count * Math.ceil(SIMULATED_ROWS / domain.rows.count);
  const rows = pickRows(
    domain.rows,
    range(count).map((row) => row % domain.rows.count),
  );
  for (const { node, inputs, mechanism } of equations) {
    const noise = emptyRows(count, mechanism.noiseCount);
    noise.cells = noise.cells.map(() => random.next());
    const drawn = await mechanism.draw(pickColumns(rows, slotsOf(domain, inputs)), noise);
    placeColumns(drawn, rows, domain.players[node].slots);
  }
  return rows;
}
