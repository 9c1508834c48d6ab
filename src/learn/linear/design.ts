import { byFrequency } from '../../math/commonest';
import { deviationOf, mean, range } from '../../math/vectors';
import { emptyRows, type Rows } from '../../models/rows';
import { columnOf } from '../columns';

/** Rarer categories get no term of their own. */
const MOST_CATEGORIES = 64;

type Encoding =
  | { places: Map<number, number> }
  | { place: number; centre: number; spread: number; missingPlace: number | undefined };

/** How columns become the terms of a linear model. Term 0 is the intercept. */
export interface LinearDesign {
  termCount: number;
  encodings: Encoding[];
}

/** Numbers are standardised. A missing one counts as the mean and sets a flag. Categories get a flag each. */
export function learnDesign(rows: Rows, categorical: readonly boolean[]): LinearDesign {
  let termCount = 1;
  const encodings = range(rows.width).map((column): Encoding => {
    const values = columnOf(rows, column);
    if (categorical[column]) {
      const categories = byFrequency(values).slice(0, MOST_CATEGORIES);
      if (values.includes(NaN)) categories.push(NaN);
      return { places: new Map(categories.map((category) => [category, termCount++])) };
    }
    const present = values.filter(Number.isFinite);
    const centre = mean(present) || 0;
    const varies = present.some((value) => value !== present[0]);
    const spread = varies ? deviationOf(present) : Infinity;
    return {
      place: termCount++,
      centre,
      spread,
      missingPlace: present.length < values.length ? termCount++ : undefined,
    };
  });
  return { termCount, encodings };
}

export function termsOf({ termCount, encodings }: LinearDesign, { count, width, cells }: Rows): Rows {
  const terms = emptyRows(count, termCount);
  for (let row = 0; row < count; row++) terms.cells[row * termCount] = 1;
  encodings.forEach((encoding, column) => {
    for (let row = 0; row < count; row++) {
      const value = cells[row * width + column];
      if ('place' in encoding && Number.isFinite(value)) {
        terms.cells[row * termCount + encoding.place] = (value - encoding.centre) / encoding.spread;
        continue;
      }
      const flag = 'place' in encoding ? encoding.missingPlace : encoding.places.get(value);
      if (flag !== undefined) terms.cells[row * termCount + flag] = 1;
    }
  });
  return terms;
}
