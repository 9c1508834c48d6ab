import type { ColumnBins } from './bins';
import { Sum } from './split';

// Read once, since unbundled code looks an import up at every use.
const { Count: COUNT, Weight: WEIGHT, Targets: TARGETS } = Sum;

/** What a tree fits by weighted least squares. A Newton step has the loss's curvatures as weights. */
export interface Targets {
  outputs: number;
  weights: Float64Array;
  /** One run of `outputs` targets for each row, already multiplied by its weight. */
  weighted: Float64Array;
}

export function sumRows({ outputs, weights, weighted }: Targets, rows: Int32Array): Float64Array {
  const totals = new Float64Array(TARGETS + outputs);
  totals[COUNT] = rows.length;
  for (let output = 0; output < outputs; output++) {
    let weight = 0;
    let target = 0;
    for (let index = 0; index < rows.length; index++) {
      weight += weights[rows[index]];
      target += weighted[rows[index] * outputs + output];
    }
    totals[WEIGHT] = weight;
    totals[TARGETS + output] = target;
  }
  return totals;
}

/** Fills `histogram` with one run of sums for each bin. */
export function tally(targets: Targets, rows: Int32Array, bins: Uint8Array, histogram: Float64Array): void {
  const { outputs, weights, weighted } = targets;
  histogram.fill(0);
  if (outputs === 1) return tallyOne(targets, rows, bins, histogram);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const at = bins[row] * (TARGETS + outputs);
    histogram[at + COUNT] += 1;
    histogram[at + WEIGHT] += weights[row];
    for (let output = 0; output < outputs; output++)
      histogram[at + TARGETS + output] += weighted[row * outputs + output];
  }
}

export function tallyAll(
  targets: Targets,
  rows: Int32Array,
  columns: ColumnBins[],
  histograms: Float64Array[],
): void {
  let column = 0;
  for (; targets.outputs === 1 && column + 4 <= columns.length; column += 4) {
    tallyFour(targets, rows, columns.slice(column, column + 4), histograms.slice(column, column + 4));
  }
  for (; column < columns.length; column++) tally(targets, rows, columns[column].bins, histograms[column]);
}

function tallyOne(
  { weights, weighted }: Targets,
  rows: Int32Array,
  bins: Uint8Array,
  histogram: Float64Array,
): void {
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    addToBin(histogram, bins[row], weights[row], weighted[row]);
  }
}

/** Boosting spends most of its time here. Four columns share each row's loads, which all precede its stores. */
function tallyFour(
  { weights, weighted }: Targets,
  rows: Int32Array,
  columns: ColumnBins[],
  histograms: Float64Array[],
): void {
  const [firstBins, secondBins, thirdBins, fourthBins] = columns.map(({ bins }) => bins);
  const [first, second, third, fourth] = histograms.map((histogram) => histogram.fill(0));
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const weight = weights[row];
    const target = weighted[row];
    const firstBin = firstBins[row];
    const secondBin = secondBins[row];
    const thirdBin = thirdBins[row];
    const fourthBin = fourthBins[row];
    addToBin(first, firstBin, weight, target);
    addToBin(second, secondBin, weight, target);
    addToBin(third, thirdBin, weight, target);
    addToBin(fourth, fourthBin, weight, target);
  }
}

function addToBin(histogram: Float64Array, bin: number, weight: number, target: number): void {
  const at = bin * (TARGETS + 1);
  histogram[at + COUNT] += 1;
  histogram[at + WEIGHT] += weight;
  histogram[at + TARGETS] += target;
}
