import type { Pooling } from './votes';

/** The ways to measure how much a forest's error rises without a player. */
export type Rise = 'projected' | 'single' | 'halved' | 'pooled' | 'blocks';

interface Recipe {
  /** The tally of votes that it reads. */
  source: 'projected' | 'shuffled' | 'blocks';
  pooling: Pooling;
  /** How much a row counts as a donor, by its votes in that tally and the trees that never saw it. */
  donorShare: (votes: number, trees: number) => number;
  /** The rise is divided by this many variances. */
  variances?: number;
}

export const RISES: Record<Rise, Recipe> = {
  projected: { source: 'projected', pooling: 'limit', donorShare: () => 0 },
  single: { source: 'shuffled', pooling: 'tree', donorShare: () => 1 },
  halved: { source: 'shuffled', pooling: 'tree', donorShare: () => 1, variances: 2 },
  pooled: { source: 'shuffled', pooling: 'forest', donorShare: (votes) => 1 / votes },
  blocks: { source: 'blocks', pooling: 'tree', donorShare: (votes, trees) => votes / trees },
};
