import { pickColumns } from '../../learn/columns';
import {
  expandTerms,
  type Span,
  type Term,
  type TermKind,
  termProducts,
} from '../../learn/linear/subset-fits';
import { binFeatures, type ColumnBins, type Features } from '../../learn/trees/bins';
import { makeFolds } from '../../math/folds';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { pickRows, type Rows, sliceRows } from '../../models/rows';
import { type Problem, remembered, type Settings } from './problem';

/** Learners see at most this many rows of each sample. Every row is scored all the same. */
export const MOST_TRAINING_ROWS = 20_000;
/** Boosting stops on one training row in this many. */
export const STOPPING_STRIDE = 5;
export const BINS = 48;
const CATEGORY_BINS = 255;

/** One fold's rows, copied so that loops run straight: old training rows, new training rows, held-out rows. */
export class Split {
  readonly rows: Rows;
  /** Each row's place among all rows. */
  readonly origins: number[];
  /** For each sample. */
  readonly training: [Span, Span];
  readonly trainingCount: number;
  private readonly expansions = new Map<TermKind, Term[]>();
  private readonly sums = new Map<string, Float64Array>();
  private readonly bins: ColumnBins[] = [];

  constructor(
    private readonly problem: Problem,
    [old, fresh]: number[][],
    heldOut: number[],
  ) {
    this.origins = [...old, ...fresh, ...heldOut];
    this.rows = pickRows(problem.rows, this.origins);
    this.trainingCount = old.length + fresh.length;
    this.training = [
      [0, old.length],
      [old.length, this.trainingCount],
    ];
  }

  /** This split's copy of a list over all rows. */
  gather(values: Float64Array): Float64Array {
    return new Float64Array(this.origins.length).map((_, row) => values[this.origins[row]]);
  }

  /** Writes the held-out rows' values to their places in a list over all rows. */
  scatter(own: Float64Array, values: Float64Array): void {
    const { origins } = this;
    for (let row = this.trainingCount; row < origins.length; row++) values[origins[row]] = own[row];
  }

  terms(kind: TermKind): Term[] {
    const terms = this.expansions.get(kind) ?? expandTerms(this.rows, this.problem.categorical, kind);
    this.expansions.set(kind, terms);
    return terms;
  }

  products(kind: TermKind, sample: number, checkpoint: Settings['checkpoint']): Promise<Float64Array> {
    return remembered(this.sums, `${kind} ${sample}`, () =>
      termProducts(this.terms(kind), this.training[sample], checkpoint),
    );
  }

  /** Some columns, made ready for trees. */
  features(columns: number[]): Features {
    const binned = columns.map((column) => {
      const categorical = this.problem.categorical[column];
      const most = categorical ? CATEGORY_BINS : BINS;
      return (this.bins[column] ??= binFeatures(
        pickColumns(this.rows, [column]),
        [categorical],
        most,
      ).columns[0]);
    });
    return { rows: pickColumns(this.rows, columns), columns: binned };
  }
}

export function sliceFeatures({ rows, columns }: Features, span: Span): Features {
  return {
    rows: sliceRows(rows, ...span),
    columns: columns.map((column) => ({ ...column, bins: column.bins.subarray(...span) })),
  };
}

/** The rows of a span on which boosting stops, counted from `origin`. */
export function stoppingRows([start, end]: Span, origin = start): number[] {
  return range(Math.floor((end - start) / STOPPING_STRIDE)).map(
    (at) => start - origin + at * STOPPING_STRIDE,
  );
}

/**
 * With one fold, rows are scored by learners that saw them. Both samples are dealt out by the same random
 * numbers, so swapping them changes no fold, and a row that both files have in one place stays in one fold.
 */
export function makeSplits(problem: Problem, { folds, seed }: Settings): Split[] {
  const dealt = problem.counts.map((count, sample) => {
    const random = new Random(seed);
    const shift = (rows: number[]): number[] => rows.map((row) => row + sample * problem.counts[0]);
    return makeFolds(count, folds, random).map(({ training, heldOut }) => ({
      training: shift(random.shuffle(folds === 1 ? range(count) : training).slice(0, MOST_TRAINING_ROWS)),
      heldOut: shift(heldOut),
    }));
  });
  return range(folds).map((fold) => {
    const parts = dealt.map((sample) => sample[fold]);
    return new Split(
      problem,
      parts.map(({ training }) => training),
      parts.flatMap(({ heldOut }) => heldOut),
    );
  });
}
