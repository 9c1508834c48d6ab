import type { Domain } from '../../games/domain';
import { findVariables, valueIn, type Variable } from '../../games/samplers/variables';
import { fitAutoencoder } from '../../learn/autoencoder';
import { byFrequency } from '../../math/commonest';
import { dot, mean, range } from '../../math/vectors';
import { emptyRows, type Rows } from '../../models/rows';
import { spreadOf } from './axes';

export interface Encoder {
  encode: (rows: Rows) => Rows;
  /** The numbers in a code, and the share of the reference rows' variance that they span. */
  size: number;
  varianceKept: number;
}

/** Each number in the code thins the weights further. */
const MOST_SIZE = 8;
/** Rarer levels of a category look alike to the encoder. */
const MOST_LEVELS = 16;
/** The variance of the noise that the encoder learns to remove, in that of a column. */
const NOISE = 0.25;

/** ALIME's encoder: a linear denoising autoencoder of the reference rows, half as wide as they are at most. */
export async function fitEncoder(domain: Domain, checkpoint: () => Promise<void>): Promise<Encoder> {
  const readers = findVariables(domain).flat().flatMap(readersOf);
  const read = (rows: Rows, row: number): Float64Array => {
    const input = new Float64Array(readers.length);
    for (let at = 0; at < readers.length; at++) input[at] = readers[at](rows, row);
    return input;
  };
  const { weights, varianceKept } = await fitAutoencoder(
    range(domain.rows.count).map((row) => read(domain.rows, row)),
    Math.min(MOST_SIZE, Math.ceil(readers.length / 2)),
    NOISE,
    checkpoint,
  );
  const encode = (rows: Rows): Rows => {
    const codes = emptyRows(rows.count, weights.length);
    for (let row = 0; row < rows.count; row++) {
      const input = read(rows, row);
      weights.forEach((each, at) => (codes.cells[row * codes.width + at] = dot(each, input)));
    }
    return codes;
  };
  return { encode, size: weights.length, varianceKept };
}

/** A centred flag for each level of a category, or a number in standard deviations with its mean for missing. */
function readersOf(variable: Variable): ((rows: Rows, row: number) => number)[] {
  if (variable.kind !== 'category') {
    const { centre, scale } = spreadOf(variable);
    return [(rows, row) => (valueIn(variable, rows, row) - centre) / scale || 0];
  }
  return byFrequency(variable.values.filter(Number.isFinite))
    .slice(0, MOST_LEVELS)
    .map((level) => {
      const share = mean(variable.values.map((value) => Number(value === level)));
      return (rows, row) => Number(valueIn(variable, rows, row) === level) - share;
    });
}
