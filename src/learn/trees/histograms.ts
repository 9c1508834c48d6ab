import type { ColumnBins } from './bins';
import { Sum } from './split';

/** What a tree fits by weighted least squares. A Newton step has the loss's curvatures as weights. */
export interface Targets {
  outputs: number;
  weights: Float64Array;
  /** One run of `outputs` targets for each row, already multiplied by its weight. */
  weighted: Float64Array;
}

export function sumRows({ outputs, weights, weighted }: Targets, rows: Int32Array): Float64Array {
  const totals = new Float64Array(Sum.Targets + outputs);
  totals[Sum.Count] = rows.length;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    totals[Sum.Weight] += weights[row];
    for (let output = 0; output < outputs; output++)
      totals[Sum.Targets + output] += weighted[row * outputs + output];
  }
  return totals;
}

/** Fills `histogram` with one run of sums for each bin. */
export function tally(targets: Targets, rows: Int32Array, bins: Uint8Array, histogram: Float64Array): void {
  const { outputs, weights, weighted } = targets;
  histogram.fill(0);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const at = bins[row] * (Sum.Targets + outputs);
    histogram[at + Sum.Count] += 1;
    histogram[at + Sum.Weight] += weights[row];
    for (let output = 0; output < outputs; output++)
      histogram[at + Sum.Targets + output] += weighted[row * outputs + output];
  }
}

export function tallyAll(
  targets: Targets,
  rows: Int32Array,
  columns: ColumnBins[],
  histograms: Float64Array[],
): void {
  let column = 0;
  for (; targets.outputs === 1 && column + 1 < columns.length; column += 2) {
    tallyPair(
      targets,
      rows,
      columns[column].bins,
      columns[column + 1].bins,
      histograms[column],
      histograms[column + 1],
    );
  }
  for (; column < columns.length; column++) tally(targets, rows, columns[column].bins, histograms[column]);
}

/** Boosting spends most of its time here. With one output, two columns share each row's loads. */
function tallyPair(
  { weights, weighted }: Targets,
  rows: Int32Array,
  firstBins: Uint8Array,
  secondBins: Uint8Array,
  first: Float64Array,
  second: Float64Array,
): void {
  first.fill(0);
  second.fill(0);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const weight = weights[row];
    const target = weighted[row];
    let at = firstBins[row] * (Sum.Targets + 1);
    first[at + Sum.Count] += 1;
    first[at + Sum.Weight] += weight;
    first[at + Sum.Targets] += target;
    at = secondBins[row] * (Sum.Targets + 1);
    second[at + Sum.Count] += 1;
    second[at + Sum.Weight] += weight;
    second[at + Sum.Targets] += target;
  }
}
