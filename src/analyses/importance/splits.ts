import type { Split } from '../../estimators/warm-start/refitter';
import { distinctRows } from '../../learn/columns';
import { makeFolds } from '../../math/folds';
import { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import { countOf } from '../../protocol/words';
import type { Examples } from './examples';

const FOLDS = 4;
/** Tables of few categories repeat rows by chance, so the training data's own repeats are allowed for. */
const SUSPECT_SHARE = 0.1;

/**
 * With training data, that is fitted, and a quarter of the data validates. Without, a quarter of the data is tested
 * and a quarter of the rest validates; so in turn for as many quarters as keep within `mostRows` in all.
 */
export function splitsOf(
  { rows, labels, width, dataCount }: Examples,
  seed: number,
  mostRows: number,
): Split[] {
  const random = new Random(seed, FOLDS);
  const quarters = (among: number[]): { rest: number[]; quarter: number[] }[] =>
    makeFolds(among.length, FOLDS, random, width > 1 ? among.map((row) => labels[row]) : undefined).map(
      ({ training, heldOut }) => ({
        rest: training.map((at) => among[at]),
        quarter: heldOut.map((at) => among[at]),
      }),
    );
  const folds = quarters(range(dataCount));
  if (rows.count > dataCount)
    return [
      { fitting: range(rows.count).slice(dataCount), validation: folds[0].quarter, test: folds[0].rest },
    ];
  return folds.slice(0, Math.max(1, Math.floor(mostRows / dataCount))).map(({ rest, quarter }) => {
    const [inner] = quarters(rest);
    return { fitting: inner.rest, validation: inner.quarter, test: quarter };
  });
}

export function describeSplits(splits: Split[], { trainingFile, file }: Examples): string {
  const [{ fitting, validation, test }] = splits;
  const [from, to] = trainingFile ? [` of ${trainingFile}`, ` of ${file}`] : ['', ''];
  const first = `${countOf(fitting.length, 'row')}${from} to fit, ${validation.length.toLocaleString('en-US')}${to} to stop on and ${test.length.toLocaleString('en-US')} to test`;
  const tested = sum(splits.map((split) => split.test.length));
  return splits.length > 1
    ? `${first}, in ${splits.length} turns that test ${countOf(tested, 'row')} in all.`
    : `${first}.`;
}

/** A model does better on rows that it was trained on, and so seems to need whatever helped it memorise them. */
export function seenRowWarnings({ model, rows, dataCount, file, trainingFile }: Examples): string[] {
  if (!model) return [];
  if (trainingFile === undefined) {
    return [
      `If ${model.name} was trained on rows of ${file}, these importances are too high. Give rows that it never saw as the data, and its training rows with --train.`,
    ];
  }
  const { numbers } = distinctRows(rows);
  const trained = new Set(numbers.subarray(dataCount));
  const seen = numbers.subarray(0, dataCount).filter((number) => trained.has(number)).length;
  const byChance = 2 * (1 - trained.size / (rows.count - dataCount));
  if (seen / dataCount <= byChance + SUSPECT_SHARE) return [];
  return [
    `${trainingFile} also holds ${countOf(seen, 'row')} of ${file}, so these importances are too high. Give rows that ${model.name} never saw as the data.`,
  ];
}
