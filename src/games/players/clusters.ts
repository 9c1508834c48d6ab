import { indexOfLargest, mean, range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { association } from './association';
import type { Domain } from '../domain';
import { findVariables } from '../samplers/variables';

export interface ClusterOptions {
  /** Join players up to this dissimilarity, from 0 to 1. Without it, the penalty chooses the cut. */
  height?: number;
  /** What one more cluster costs in the Kelley-Gardner-Sutcliffe penalty. Less gives smaller groups. */
  alpha?: number;
  checkpoint?: () => Promise<void>;
}

/** Two clusters of players becoming one. */
export interface Merge {
  first: number[];
  second: number[];
  /** The greatest dissimilarity between them. */
  height: number;
}

export interface Clustering {
  /** The clusters of two or more players at the cut, each with its greatest dissimilarity. */
  groups: { players: number[]; names: string[]; height: number }[];
  /** Every merge, lowest first. The first `mergesKept` lie below the cut. */
  merges: Merge[];
  mergesKept: number;
  /** Between each two players, from 0 to 1. */
  associations: number[][];
}

/** Suggests groups of dependent players, by complete linkage on one less their association. */
export async function clusterPlayers(domain: Domain, options: ClusterOptions = {}): Promise<Clustering> {
  const { height, alpha = 1, checkpoint } = options;
  if (height !== undefined && !(height >= 0 && height <= 1))
    throw new InputError(`The height of the cut is ${height}. Give a number from 0 to 1.`);
  if (!(alpha >= 0 && alpha < Infinity))
    throw new InputError(`The cost of a cluster is ${alpha}. Give a number of 0 or more, such as 1.`);

  const associations = await associationsOf(domain, checkpoint);
  const distances = associations.map((row) => row.map((strength) => 1 - strength));
  const merges = completeLinkage(distances);
  const mergesKept =
    height === undefined
      ? penalisedCut(merges, distances, alpha)
      : merges.filter((merge) => merge.height <= height).length;
  const groups = standing(merges.slice(0, mergesKept)).map((merge) => {
    const players = membersOf(merge);
    return { players, names: players.map((player) => domain.players[player].name), height: merge.height };
  });
  return { groups, merges, mergesKept, associations };
}

/** Players of several columns are as close as their closest columns. */
async function associationsOf(domain: Domain, checkpoint?: () => Promise<void>): Promise<number[][]> {
  const players = range(domain.players.length);
  const associations = players.map((first) => players.map((second) => Number(first === second)));
  const variables = findVariables(domain).flat();
  for (const first of variables) {
    for (const second of variables.filter(({ player }) => player < first.player)) {
      const strength = Math.max(associations[first.player][second.player], association(first, second));
      associations[first.player][second.player] = associations[second.player][first.player] = strength;
      await checkpoint?.();
    }
  }
  return associations;
}

export function completeLinkage(distances: number[][]): Merge[] {
  const between = distances.map((row) => [...row]);
  const clusters = distances.map((_, player) => [player]);
  const alive = range(distances.length);
  const merges: Merge[] = [];
  while (alive.length > 1) {
    let [kept, gone] = alive;
    for (const first of alive) {
      for (const second of alive)
        if (first < second && between[first][second] < between[kept][gone]) [kept, gone] = [first, second];
    }
    const merge = { first: clusters[kept], second: clusters[gone], height: between[kept][gone] };
    merges.push(merge);
    clusters[kept] = membersOf(merge);
    alive.splice(alive.indexOf(gone), 1);
    for (const other of alive)
      between[kept][other] = between[other][kept] = Math.max(between[kept][other], between[gone][other]);
  }
  return merges;
}

/** How many merges to keep, by Kelley, Gardner and Sutcliffe's penalty. It weighs 2 to M - 1 clusters. */
export function penalisedCut(merges: Merge[], distances: number[][], alpha: number): number {
  const playerCount = distances.length;
  if (playerCount < 3) return 0;
  const spreadOf = new Map(
    merges.map((merge) => {
      const members = membersOf(merge);
      const within = members.flatMap((first, at) =>
        members.slice(0, at).map((other) => distances[first][other]),
      );
      return [merge, mean(within)];
    }),
  );
  const spreads = range(playerCount - 2).map((last) =>
    mean(standing(merges.slice(0, last + 1)).map((merge) => spreadOf.get(merge)!)),
  );
  const [least, most] = [Math.min(...spreads), Math.max(...spreads)];
  const penalties = spreads.map((spread, last) => {
    const scaled = 1 + (most > least ? ((playerCount - 2) * (spread - least)) / (most - least) : 0);
    return scaled + alpha * (playerCount - last - 1);
  });
  return 1 + indexOfLargest(penalties.map((penalty) => -penalty));
}

function membersOf({ first, second }: Merge): number[] {
  return [...first, ...second].sort((a, b) => a - b);
}

/** The merges whose clusters no later one swallows. A cluster is known by its lowest player. */
function standing(merges: Merge[]): Merge[] {
  const latest = new Map<number, Merge>();
  for (const merge of merges) {
    latest.delete(merge.second[0]);
    latest.set(merge.first[0], merge);
  }
  return [...latest.values()];
}
