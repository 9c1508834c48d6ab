import type { ColumnBins } from '../../learn/trees/bins';
import { tallyAll, type Targets } from '../../learn/trees/histograms';
import { Sum } from '../../learn/trees/split';
import type { Random } from '../../math/random';
import { indexOfLargest, range, sum } from '../../math/vectors';
import type { Cut } from './oblivious';

// Read once, since unbundled code looks an import up at every use.
const { Count: COUNT, Weight: WEIGHT, Targets: TARGETS } = Sum;

export interface Search {
  /** Added to a leaf's weight. */
  ridge: number;
  /** The scale of the Gumbel noise on each cut's score, which is a gain per row. Zero is greedy. */
  noise: number;
  random: Random;
}

/** Chooses the cuts of one tree after another, among some columns. */
export class CutFinder {
  private readonly own: ColumnBins[];
  /** For the two sides of the first cut, a histogram of each column. */
  private readonly histograms: Float64Array[][];
  private readonly run: number;
  private readonly sums: Float64Array;

  constructor(
    private readonly columns: ColumnBins[],
    private readonly usable: number[],
    private readonly targets: Targets,
    private readonly search: Search,
  ) {
    this.own = usable.map((column) => columns[column]);
    this.run = TARGETS + targets.outputs;
    this.histograms = range(2).map(() =>
      this.own.map(({ marks }) => new Float64Array((marks.length + 1) * this.run)),
    );
    this.sums = new Float64Array(2 * this.run);
  }

  /** Fits the targets as they now stand. There are fewer than two cuts if the columns offer no more. */
  find(rows: Int32Array): Cut[] {
    const [large, small] = this.histograms;
    tallyAll(this.targets, rows, this.own, large);
    const first = this.bestCut([large]);
    if (!first) return [];
    const { bins } = this.columns[first.column];
    let right = 0;
    for (let index = 0; index < rows.length; index++) right += first.sides[bins[rows[index]]];
    const isRightLarger = Number(2 * right > rows.length);
    const fewer = new Int32Array(rows.length);
    let count = 0;
    for (let index = 0; index < rows.length; index++) {
      fewer[count] = rows[index];
      count += first.sides[bins[rows[index]]] ^ isRightLarger;
    }
    tallyAll(this.targets, fewer.subarray(0, count), this.own, small);
    large.forEach((histogram, column) => {
      for (let at = 0; at < histogram.length; at++) histogram[at] -= small[column][at];
    });
    const second = this.bestCut([large, small]);
    return second ? [first, second] : [first];
  }

  private bestCut(nodes: Float64Array[][]): Cut | undefined {
    const { noise, random } = this.search;
    let best: { score: number; column: number; order: number[]; leftBins: number } | undefined;
    this.own.forEach(({ categorical }, column) => {
      const histograms = nodes.map((node) => node[column]);
      for (const order of this.ordersOf(histograms, categorical)) {
        this.scoresOf(histograms, order).forEach((gain, cut) => {
          const score = noise > 0 ? gain - noise * Math.log(-Math.log(random.next())) : gain;
          if (score > (best?.score ?? -Infinity)) best = { score, column, order, leftBins: cut + 1 };
        });
      }
    });
    if (!best) return undefined;
    const column = this.usable[best.column];
    return cutAfter(best.order, best.leftBins, column, this.columns[column]);
  }

  /** Orders of the occupied bins, of which a first few go left. Missing numbers may stand at either end. */
  private ordersOf(histograms: Float64Array[], categorical: boolean): number[][] {
    const { run, targets, search } = this;
    const total = (bin: number, at: number): number =>
      histograms[0][bin * run + at] + (histograms[1]?.[bin * run + at] ?? 0);
    const bins = range(histograms[0].length / run).filter((bin) => total(bin, COUNT) > 0);
    if (!categorical) return bins[0] === 0 ? [bins, [...bins.slice(1), 0]] : [bins];
    const meanOf = (bin: number, at: number): number => total(bin, at) / (total(bin, WEIGHT) + search.ridge);
    const places = range(targets.outputs).map((output) => TARGETS + output);
    const gains = places.map((at) => sum(bins.map((bin) => meanOf(bin, at) * total(bin, at))));
    const at = places[indexOfLargest(gains)];
    const means = range(histograms[0].length / run).map((bin) => meanOf(bin, at));
    return [bins.sort((a, b) => means[a] - means[b])];
  }

  /** For each cut: over the leaves, the squared sum of residuals by the weight, all per row. */
  private scoresOf(histograms: Float64Array[], order: number[]): number[] {
    const { run, sums } = this;
    const scores = order.slice(1).fill(0);
    let rowCount = 0;
    const parts = scores.map(() => false);
    for (const histogram of histograms) {
      // The first run holds the sums on the left, and the second those of the node.
      sums.fill(0);
      for (const bin of order) for (let at = 0; at < run; at++) sums[run + at] += histogram[bin * run + at];
      rowCount += sums[run + COUNT];
      for (let cut = 0; cut < scores.length; cut++) {
        for (let at = 0; at < run; at++) sums[at] += histogram[order[cut] * run + at];
        const hasLeft = sums[COUNT] > 0;
        const hasRight = sums[COUNT] < sums[run + COUNT];
        const leftWeight = sums[WEIGHT] + this.search.ridge;
        const rightWeight = sums[run + WEIGHT] - sums[WEIGHT] + this.search.ridge;
        for (let at: number = TARGETS; at < run; at++) {
          if (hasLeft) scores[cut] += sums[at] ** 2 / leftWeight;
          if (hasRight) scores[cut] += (sums[run + at] - sums[at]) ** 2 / rightWeight;
        }
        if (hasLeft && hasRight) parts[cut] = true;
      }
    }
    // A cut that parts no node, as the first cut would if used again, is no candidate.
    return scores.map((score, cut) => (parts[cut] ? score / rowCount : -Infinity));
  }
}

/** The first `leftBins` of `order` go left. A bin that no row was in goes with the numbers above it. */
export function cutAfter(
  order: number[],
  leftBins: number,
  column: number,
  { categorical, marks }: ColumnBins,
): Cut {
  const sides = new Uint8Array(marks.length + 1).fill(1);
  if (!categorical) sides.fill(0, 1, order[leftBins - 1] + 1);
  for (const bin of order.slice(0, leftBins)) sides[bin] = 0;
  return { column, sides };
}
