import { binFeatures, type Features } from '../../learn/trees/bins';
import { type BaggedTree, growTrees, outOfBagRows } from '../../learn/trees/forest';
import { difference, meanScore, ratio, type Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { mean, range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import { Projector } from './project';
import { type Rise, RISES } from './rises';
import { Routes } from './routes';
import { Shuffler } from './shuffle';
import { Tally, Votes } from './votes';

/** What a forest is fitted to. */
export interface ForestTable {
  rows: Rows;
  categorical: boolean[];
  /** The player that each column belongs to. */
  owners: Int32Array;
  playerCount: number;
  targets: Rows;
}

export interface ForestPlan {
  treeCount: number;
  seed: number;
  /** What to measure besides the fit. Blocks need shuffling. */
  projects?: boolean;
  shuffles?: boolean;
  blockSize?: number;
}

/** Finer bins fit a little better, but make single trees noisier, which biases the full index. */
const BINS = 64;
const SHUFFLING_STREAM = 1;

/** Projecting makes cells smaller still, and is only consistent if the leaves grow with the table. */
const leafRowsFor = (rowCount: number): number => Math.max(3, Math.round(Math.sqrt(rowCount) / 18));

/** Grows a forest, and measures importances on the rows that each tree never saw. All are shares of the variance. */
export class OutOfBag {
  treeCount = 0;
  private readonly features: Features;
  private readonly votes: Votes;
  private readonly projector: Projector;
  private readonly shuffler: Shuffler;
  private readonly tallies: Partial<Record<'projected' | 'shuffled' | 'block' | 'blocks', Tally>> = {};
  /** For the trees so far. */
  private readonly known = new Map<Rise, Score[]>();

  constructor(
    private readonly table: ForestTable,
    private readonly plan: ForestPlan,
  ) {
    this.features = binFeatures(table.rows, table.categorical, BINS);
    this.votes = new Votes(table.targets, table.playerCount);
    this.projector = new Projector(table.owners, this.votes);
    this.shuffler = new Shuffler(table.owners, this.votes);
  }

  /** Yields each tree once it counts in the scores. */
  *grow(): Generator<BaggedTree> {
    for (const tree of this.growInSteps()) if (tree) yield tree;
  }

  /** The same, with pauses within a tree, which yield nothing. */
  *growInSteps(): Generator<BaggedTree | undefined> {
    const { features, votes, table, plan } = this;
    const { treeCount, seed, blockSize } = plan;
    for (const tree of growTrees(features, table.targets, {
      treeCount,
      seed,
      leastLeafRows: leafRowsFor(table.rows.count),
    })) {
      yield;
      const routes = new Routes(tree, features.columns);
      const rows = outOfBagRows(tree, table.rows.count);
      this.treeCount++;
      if (plan.shuffles) {
        votes.reset(routes, rows);
        yield;
        this.shuffler.shuffle(routes, new Random(seed, this.treeCount, SHUFFLING_STREAM));
        this.tally('shuffled').add(votes);
        if (blockSize) this.addToBlock(this.treeCount % blockSize === 0 || this.treeCount === treeCount);
      }
      if (plan.projects || !plan.shuffles) {
        yield;
        votes.reset(routes, rows);
        yield;
        if (plan.projects) yield* this.projector.project(tree, routes);
        this.tally('projected').add(votes);
      }
      this.known.clear();
      yield tree;
    }
  }

  /** The rows that are scored: those that at least two trees never saw. */
  scoredRows(): number[] {
    const { counts } = this.ordinary();
    return range(counts.length).filter((row) => counts[row] >= 2);
  }

  /** The share of the variance that the forest leaves unexplained. */
  error(): Score {
    const rows = this.scoredRows();
    return ratio(meanScore(this.ordinary().losses(rows, 'forest')), varianceOf(this.table.targets, rows));
  }

  /** Projected trees are noisier than whole ones, so that a mean of few would overstate every player. */
  sobolMda(): Score[] {
    return this.rises('projected');
  }

  breimanCutler(): Score[] {
    return this.rises('halved');
  }

  ishwaranKogalur(): Score[] {
    return this.rises('pooled');
  }

  /** Between the two: the trees are averaged within blocks, and the blocks' errors are averaged. */
  blocked(): Score[] {
    return this.rises('blocks');
  }

  fullSobol(): Score[] {
    const pooled = this.ishwaranKogalur();
    const single = this.rises('single');
    return single.map((score, player) => difference(score, pooled[player]));
  }

  /** The three terms that add up to what single trees lose by shuffling, which is twice Breiman-Cutler. */
  decomposition(): { total: Score[]; full: Score[]; dependence: Score[] } {
    const total = this.sobolMda();
    const dependence = this.ishwaranKogalur().map((score, player) => difference(score, total[player]));
    return { total, full: this.fullSobol(), dependence };
  }

  /** Breiman and Cutler's importance over its standard deviation among the trees. */
  normalised(): Score[] {
    const variance = varianceOf(this.table.targets, this.scoredRows()).value;
    const spreads = this.shuffler.rises.variances().map(Math.sqrt);
    return this.breimanCutler().map((score, player) =>
      scaled(score, spreads[player] > 0 ? (2 * variance) / spreads[player] : 0),
    );
  }

  /** Works out the scores of the trees so far, with a pause for each player. Asking for them is then quick. */
  *scoreInSteps(): Generator<undefined> {
    const { projects, shuffles, blockSize } = this.plan;
    if (projects) yield* this.measure('projected');
    if (shuffles) for (const rise of ['halved', 'pooled', 'single'] as const) yield* this.measure(rise);
    if (blockSize) yield* this.measure('blocks');
  }

  private rises(rise: Rise): Score[] {
    Array.from(this.measure(rise));
    return this.known.get(rise)!;
  }

  /** A row also sways a shuffled score as a donor, by a share that falls as more trees are averaged. */
  private *measure(rise: Rise): Generator<undefined> {
    if (this.known.has(rise)) return;
    const { playerCount, targets } = this.table;
    const { source, pooling, donorShare, variances = 1 } = RISES[rise];
    const tally = this.tally(source);
    const { counts } = this.ordinary();
    const rows = this.scoredRows().filter((row) => tally.counts[row] > 0);
    const ordinary = meanScore(tally.losses(rows, pooling));
    const variance = scaled(varianceOf(targets, rows), variances);
    const scores: Score[] = [];
    for (const player of range(playerCount)) {
      yield;
      const { value, influence } = difference(meanScore(tally.losses(rows, pooling, player)), ordinary);
      const donatedBy = (row: number): number =>
        (donorShare(tally.counts[row], counts[row]) * this.shuffler.donated[row * playerCount + player]) /
        counts[row];
      const donated = meanScore(new Float64Array(rows).map(donatedBy));
      scores.push(
        ratio({ value, influence: influence.map((term, at) => term + donated.influence[at]) }, variance),
      );
    }
    this.known.set(rise, scores);
  }

  private addToBlock(isLast: boolean): void {
    this.tally('block').add(this.votes);
    if (!isLast) return;
    this.tally('block').drainInto(this.votes);
    this.tally('blocks').add(this.votes);
  }

  private ordinary(): Tally {
    return this.tally(this.plan.shuffles ? 'shuffled' : 'projected');
  }

  private tally(name: keyof OutOfBag['tallies']): Tally {
    return (this.tallies[name] ??= new Tally(this.table.targets, this.table.playerCount));
  }
}

export function scaled({ value, influence }: Score, factor: number): Score {
  return { value: value * factor, influence: influence.map((term) => term * factor) };
}

/** Summed over the outputs. */
export function varianceOf({ width, cells }: Rows, rows: number[]): Score {
  const squares = new Float64Array(rows.length);
  for (let output = 0; output < width; output++) {
    const values = new Float64Array(rows).map((row) => cells[row * width + output]);
    const centre = mean(values);
    values.forEach((value, at) => (squares[at] += (value - centre) ** 2));
  }
  return meanScore(squares);
}
