import { INTERVAL_WIDTH } from '../../protocol/describe';
import type { FeaturesView, Gap, Scores } from '../../protocol/importance';

type Results = FeaturesView['results'];

/** A value counts if it is at least this share of the method's largest. */
const NOTICEABLE = 0.02;
/** Others can replace a feature if less than this share of the model's reliance on it is left without it. */
const REPLACED = 0.4;
const KEPT = 0.6;

/** Measures of what the model relies on, each with one in the same unit of what cannot be replaced. */
const PAIRS = [
  { choice: 'warm-start', reliance: 'dropout' },
  { choice: 'sobol-mda', reliance: 'breiman-cutler' },
];

/** What the differences between methods say of each feature. */
export function findGaps(results: Results): Gap[] {
  const find = (...choices: string[]): Results[number] | undefined =>
    choices.flatMap((choice) => results.filter((result) => result.choice === choice))[0];
  const use = find('sage', 'permutation', 'dropout');
  const information = find('conditional-sage', 'd-sage');
  const uniqueness = find('sobol-mda', 'retraining');
  const [pair] = PAIRS.flatMap(({ choice, reliance }) => {
    const left = find(choice);
    const leaned = left?.beside.find(({ method }) => method === reliance);
    return left && leaned ? [{ left, leaned }] : [];
  }) as ({ left: Results[number]; leaned: Scores } | undefined)[];

  const kindOf = (name: string): Gap['kind'] | undefined => {
    const rangeIn = (result: Results[number], scores: Scores = result): Range =>
      rangeOf(scores, result.features.indexOf(name));
    if (results.some(({ harmful, choice }) => harmful.includes(name) && JUDGES.includes(choice)))
      return 'harmful';
    if (use && rangeIn(use).isNegligible) {
      if (uniqueness && rangeIn(uniqueness).isClear) return 'overlooked';
      return information && rangeIn(information).isClear ? 'unused' : undefined;
    }
    if (!pair) return undefined;
    const [left, leaned] = [rangeIn(pair.left), rangeIn(pair.left, pair.leaned)];
    if (!leaned.isClear) return undefined;
    if (left.high < KEPT * leaned.value && left.value < REPLACED * leaned.value) return 'replaceable';
    return left.low > REPLACED * leaned.value && left.value > KEPT * leaned.value
      ? 'irreplaceable'
      : undefined;
  };

  const [first] = results as (Results[number] | undefined)[];
  if (!first) return [];
  const ranked = [...first.features.keys()]
    .sort((a, b) => first.values[b] - first.values[a])
    .map((at) => first.features[at]);
  const kinds = ranked.map(kindOf);
  return (['harmful', 'irreplaceable', 'replaceable', 'overlooked', 'unused'] as const)
    .map((kind) => ({ kind, features: ranked.filter((_, at) => kinds[at] === kind) }))
    .filter(({ features }) => features.length > 0);
}

/** The methods that score the user's own model, and no stand-in. */
const JUDGES = ['sage', 'conditional-sage', 'asymmetric-sage', 'd-sage', 'permutation', 'dropout'];

interface Range {
  value: number;
  low: number;
  high: number;
  /** Surely noticeable, or surely not. */
  isClear: boolean;
  isNegligible: boolean;
}

function rangeOf({ values, standardErrors }: Scores, at: number): Range {
  const [value, reach] = [values[at], INTERVAL_WIDTH * standardErrors[at]];
  const least = NOTICEABLE * Math.max(0, ...values);
  const [low, high] = [value - reach, value + reach];
  return { value, low, high, isClear: low > least, isNegligible: high < least / 2 };
}
