import { standardError } from '../../math/moments';
import { dot, mean, range, sum } from '../../math/vectors';

export interface Estimates {
  values: number[];
  /** For the choice of rows, orders and draws together. */
  standardErrors: number[];
  /** The part of each that more sampling would remove. */
  samplingErrors: number[];
}

/** What is known of a part without sampling. */
export interface PartFacts {
  weight: number;
  /** The worth of all players. */
  total: number;
}

interface Visited extends PartFacts {
  visits: number;
  /** Of each column, and last of the sampled total. */
  means: Float64Array;
}

/** With fewer repeated visits than this, the sampling error is not told apart from that of the rows. */
const FEWEST_REPEATS = 30;

/**
 * Means over the visits to each part, and from those over the parts. Parts hold different rows, so their spread
 * covers the rows as well as the sampling. The worth of all players is known on all rows, and serves as a control
 * variate: columns that add up to it in each visit then add up to it exactly.
 */
export class Tally {
  private readonly parts: Visited[] = [];
  /** Within parts: each column's sum of squares, and of products with the sampled total. */
  private readonly squares: Float64Array;
  private readonly products: Float64Array;
  private repeats = 0;

  constructor(
    private readonly columns: number,
    private readonly partCount: number,
    private readonly total: { value: number; standardError: number },
  ) {
    this.squares = new Float64Array(columns + 1);
    this.products = new Float64Array(columns + 1);
  }

  get partsVisited(): number {
    return this.parts.length;
  }

  /** Parts are first visited in their order. `sample` holds each column, and then the sampled total. */
  add(part: number, factsOf: () => PartFacts, sample: Float64Array): void {
    if (part === this.parts.length) {
      const { weight, total } = factsOf();
      this.parts.push({ weight, total, visits: 1, means: sample });
      return;
    }
    const { means } = this.parts[part];
    const visits = ++this.parts[part].visits;
    const totalGap = sample[this.columns] - means[this.columns];
    for (let column = 0; column <= this.columns; column++) {
      const gap = sample[column] - means[column];
      means[column] += gap / visits;
      this.squares[column] += gap * gap * (1 - 1 / visits);
      this.products[column] += gap * totalGap * (1 - 1 / visits);
    }
    this.repeats++;
  }

  meanWeight(): number {
    return mean(this.parts.map(({ weight }) => weight));
  }

  estimates(): Estimates {
    const { parts, columns, total } = this;
    const count = parts.length;
    const meanWeight = this.meanWeight();
    /** A sum over the sum of the weights, and each part's influence on that. */
    const ratioOf = (read: (part: Visited) => number): [number, Float64Array] => {
      const terms = new Float64Array(count);
      for (let at = 0; at < count; at++) terms[at] = read(parts[at]);
      const value = mean(terms) / meanWeight;
      for (let at = 0; at < count; at++) terms[at] = (terms[at] - value * parts[at].weight) / meanWeight;
      return [value, terms];
    };
    const [sampledTotal, control] = ratioOf(({ means }) => means[columns]);
    const [, exact] = ratioOf((part) => part.total);
    const [controlSquares, overlap] = [dot(control, control), dot(control, exact)];
    const shortfall = total.value - sampledTotal;
    const hasControl = controlSquares > 0;
    const leverage = 1 / count + (hasControl ? shortfall ** 2 / controlSquares : 0);
    const dilution = sum(parts.map(({ visits }) => 1 / visits)) / (count * meanWeight) ** 2;

    const found = range(columns).map((column) => {
      const [value, own] = ratioOf(({ means }) => means[column]);
      const slope = hasControl ? dot(own, control) / controlSquares : 0;
      const residual = Math.max(0, dot(own, own) - slope * slope * controlSquares) / (count - 2);
      // The known total comes from rows too, and moves with what the control leaves unexplained.
      const shared = (dot(own, exact) - slope * overlap) / (count - 1) / this.partCount;
      const variance = residual * leverage + (slope * total.standardError) ** 2 + 2 * slope * shared;
      const error = standardError(variance, count - 2);
      const within =
        this.squares[column] - 2 * slope * this.products[column] + slope * slope * this.squares[columns];
      const sampling =
        this.repeats < FEWEST_REPEATS ? error : Math.sqrt((Math.max(0, within) / this.repeats) * dilution);
      return [value + slope * shortfall, error, Math.min(error, sampling)];
    });
    const [values, standardErrors, samplingErrors] = range(3).map((at) => found.map((own) => own[at]));
    return { values, standardErrors, samplingErrors };
  }
}
