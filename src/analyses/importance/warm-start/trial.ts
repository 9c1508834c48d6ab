import type { Refit, Split } from '../../../estimators/warm-start/refitter';
import { type Wald, waldOf } from '../../../estimators/warm-start/wald';
import { centreOf } from '../../../games/centre';
import type { Score } from '../../../math/metrics';
import { sliceRows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { DEFAULTS } from '../../../protocol/options/options';
import { listOf, quote } from '../../../protocol/words';
import { type Examples, lossOn, readExamples, type RowLimit } from '../examples';
import type { Assignment } from '../method';
import { splitsOf } from '../splits';
import { clearlyPositive, type Estimates, intervalText } from '../wording';

/** Examples dealt out for fitting again. */
export interface Trial {
  examples: Examples;
  splits: Split[];
  /** The test rows of all splits. */
  tested: number[];
  /** The loss on those, from one refit for each split. */
  lossOf: (refits: Pick<Refit, 'predictions'>[]) => Score;
}

export const INTERVALS_FACT =
  'Wald intervals over the test rows. Row-by-row comparison fails at zero importance, so a value keeps the wider interval of two losses on disjoint halves until it is clear of that.';

export async function prepareTrial(assignment: Assignment, limit: RowLimit): Promise<Trial> {
  const { metric, event, seed = DEFAULTS.seed } = assignment.study.options;
  if (metric === 'c-index' || event !== undefined) {
    throw new InputError(
      `The method ${assignment.method} fits the labels, which it cannot do for the C-index. Choose another metric, or the method sage, permutation or dropout.`,
    );
  }
  const examples = await readExamples(assignment, limit);
  const { players, kinds, width } = examples;
  const splits = splitsOf(
    examples,
    seed,
    limit({ playerCount: players.length, slotCount: kinds.length, width }),
  );
  const tested = splits.flatMap(({ test }) => test);
  const lossOf = (refits: Pick<Refit, 'predictions'>[]): Score => {
    const predictions = new Float64Array(tested.length * width);
    let start = 0;
    for (const refit of refits) {
      predictions.set(refit.predictions, start);
      start += refit.predictions.length;
    }
    return lossOn(examples, tested, predictions);
  };
  return { examples, splits, tested, lossOf };
}

/** From the training data, where there is any. */
export function fillerFor({ rows, dataCount, kinds, players }: Examples): Float64Array {
  return centreOf(rows.count > dataCount ? sliceRows(rows, dataCount, rows.count) : rows, kinds, players);
}

export interface Rises extends Estimates {
  pairedStandardErrors: number[];
}

export function risesOf(reduced: Score[], full: Score): Rises {
  const walds = reduced.map((score) => waldOf(score, full));
  const field = (key: keyof Wald): number[] => walds.map((wald) => wald[key]);
  return {
    values: field('value'),
    standardErrors: field('standardError'),
    pairedStandardErrors: field('pairedError'),
  };
}

/** Which features are needed, and which only seem so. */
export function needFindings(features: string[], rises: Rises): string[] {
  const { values, standardErrors, pairedStandardErrors } = rises;
  const clear = clearlyPositive(rises);
  const [first] = clear;
  const likely = clearlyPositive({ values, standardErrors: pairedStandardErrors })
    .filter((at) => !clear.includes(at))
    .map((at) => features[at]);
  return [
    first === undefined
      ? 'No feature is clearly needed once the others may take its place. Features that copy each other all score zero, so try them as a group.'
      : `${quote(features[first])} is the hardest to replace: refitting without it costs ${intervalText(values[first], standardErrors[first])}.`,
    ...(likely.length > 0
      ? [
          `Row by row, predictions are also worse without ${listOf(likely, 8)}, but it takes more test rows to tell that from an imperfect refit.`,
        ]
      : []),
  ];
}
