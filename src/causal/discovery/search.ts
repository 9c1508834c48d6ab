/** Hill climbing and tabu search over acyclic graphs. */
import { range, sum } from '../../math/vectors';
import { type Arrow, arrowsOf } from '../equivalence';
import { reachable } from '../graph';
import type { Score } from './scores';

export type SearchMethod = 'tabu' | 'hill-climbing';

export interface Search {
  method: SearchMethod;
  score: Score;
  /** The parents of each node at the start. */
  start: number[][];
  /** Whether the search may change what is between two nodes. */
  isFree: (a: number, b: number) => boolean;
  checkpoint: () => Promise<void>;
}

/** The arrows that a move toggles: one to add or remove it, two to reverse it. */
interface Move {
  toggles: Arrow[];
  gain: number;
}

const TABU_GRAPHS = 10;
const TABU_PATIENCE = 10;
/** Equivalent graphs differ by rounding alone, which must not choose between them. */
const TIE = 1e-4;

function toggled(list: number[], node: number): number[] {
  return list.includes(node) ? list.filter((other) => other !== node) : [...list, node];
}

function afterToggles(parents: number[][], toggles: Arrow[]): number[][] {
  const result = [...parents];
  for (const [from, to] of toggles) result[to] = toggled(result[to], from).sort((a, b) => a - b);
  return result;
}

/** `gains[to][from]` is what toggling that arrow adds to the score. Ties go to arrows from earlier nodes. */
function bestMove(parents: number[][], gains: number[][], tabu: string[]): Move | undefined {
  const ancestors = parents.map((_, node) => reachable(parents, [node]));
  let best: Move | undefined;
  const isBetter = (gain: number): boolean => gain > (best?.gain ?? -Infinity) + TIE;
  const consider = (gain: number, ...toggles: Arrow[]): void => {
    if (!tabu.includes(afterToggles(parents, toggles).join(';'))) best = { toggles, gain };
  };
  for (let from = 0; from < parents.length; from++) {
    for (let to = 0; to < parents.length; to++) {
      if (ancestors[from].has(to)) continue;
      if (isBetter(gains[to][from])) consider(gains[to][from], [from, to]);
      if (!parents[to].includes(from) || !isBetter(gains[to][from] + gains[from][to])) continue;
      const hasDetour = parents[to].some((other) => other !== from && ancestors[other].has(from));
      if (!hasDetour) consider(gains[to][from] + gains[from][to], [from, to], [to, from]);
    }
  }
  return best;
}

/** The graph with every free arrow at `node` turned towards it, or away from it, where no cycle results. */
function turnedAt(parents: number[][], node: number, inwards: boolean, isFree: Search['isFree']): number[][] {
  const turning = arrowsOf({ parents }).filter(
    ([from, to]) => (inwards ? from : to) === node && isFree(from, to),
  );
  const rest = afterToggles(parents, turning);
  const turned = turning.filter(([from, to]) => !reachable(rest, [to]).has(from));
  return afterToggles(
    rest,
    turned.map(([from, to]) => [to, from]),
  );
}

export interface Found {
  parents: number[][];
  /** How far its score lies above that of the start. */
  gain: number;
}

/** The best graph seen. */
export async function searchGraphs({ method, score, start, isFree, checkpoint }: Search): Promise<Found> {
  const nodes = range(start.length);
  const totalOf = (parents: number[][]): number => sum(nodes.map((node) => score.of(node, parents[node])));
  const startTotal = totalOf(start);
  const cache = nodes.map(() => new Map<string, number[]>());
  const gainsOf = async (to: number, parents: number[]): Promise<number[]> => {
    const known = cache[to].get(parents.join());
    if (known) return known;
    const current = score.of(to, parents);
    const gains = nodes.map(() => -Infinity);
    for (const from of nodes.filter((node) => node !== to && isFree(node, to))) {
      await checkpoint();
      gains[from] = score.of(to, toggled(parents, from)) - current;
    }
    cache[to].set(parents.join(), gains);
    return gains;
  };

  /** Takes the best move until `patience` of them in a row have found no better graph. */
  const climb = async (parents: number[][], patience: number): Promise<Found> => {
    const gains: number[][] = [];
    for (const node of nodes) gains.push(await gainsOf(node, parents[node]));
    let gain = totalOf(parents) - startTotal;
    let best = { parents, gain };
    let tabu: string[] = [];
    for (let idle = 0; idle < patience; idle++) {
      await checkpoint();
      tabu = [...tabu, parents.join(';')].slice(-TABU_GRAPHS);
      const move = bestMove(parents, gains, tabu);
      if (!move) break;
      parents = afterToggles(parents, move.toggles);
      for (const [, to] of move.toggles) gains[to] = await gainsOf(to, parents[to]);
      gain += move.gain;
      if (gain > best.gain + TIE) [best, idle] = [{ parents, gain }, -1];
    }
    return best;
  };

  const sorted = start.map((list) => list.toSorted((a, b) => a - b));
  if (method === 'hill-climbing') return climb(sorted, 1);
  let best = await climb(sorted, TABU_PATIENCE);
  // An arrow turned the wrong way early on gathers others that make up for it. No single move undoes that.
  for (const node of nodes) {
    for (const inwards of [true, false]) {
      const found = await climb(turnedAt(best.parents, node, inwards, isFree), TABU_PATIENCE);
      if (found.gain > best.gain + TIE) best = found;
    }
  }
  return best;
}
