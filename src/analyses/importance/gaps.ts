import { INTERVAL_WIDTH } from '../../protocol/wording/describe';
import { type FeaturesView, type Gap, rankedFeatures, type Scores } from '../../protocol/results/importance';

type Results = FeaturesView['results'];

/** A value counts if it is at least this share of the method's largest. */
const NOTICEABLE = 0.02;
/** What is lost without a feature, as a share of the reliance on it: others replace it, or they do not. */
const [REPLACED, KEPT] = [0.4, 0.6];

/** The methods that score the user's own model, and no stand-in. */
const JUDGES = ['sage', 'conditional-sage', 'asymmetric-sage', 'd-sage', 'permutation', 'dropout'];

/** Measures of what cannot be replaced, each with the measure of reliance that comes with it in the same unit. */
const RELIANCE_BESIDE = {
  'warm-start': 'dropout',
  'network-warm-start': 'dropout',
  'sobol-mda': 'breiman-cutler',
};

const KINDS = ['harmful', 'irreplaceable', 'replaceable', 'overlooked', 'unused'] as const;

/** What the differences between methods say of each feature. Where the intervals leave doubt, they say nothing. */
export function findGaps(results: Results): Gap[] {
  const names = results.length > 0 ? rankedFeatures(results[0]) : [];
  const kinds = names.map((name) => kindOf(name, results));
  return KINDS.map((kind) => ({ kind, features: names.filter((_, at) => kinds[at] === kind) })).filter(
    ({ features }) => features.length > 0,
  );
}

function kindOf(name: string, results: Results): Gap['kind'] | undefined {
  if (results.some(({ harmful, choice }) => harmful.includes(name) && JUDGES.includes(choice)))
    return 'harmful';
  const spanIn = (choices: string[], beside?: string): Span | undefined => {
    const result = results.find(({ choice }) => choices.includes(choice));
    const scores = beside === undefined ? result : result?.beside.find(({ method }) => method === beside);
    return result && scores && spanOf(scores, result.features.indexOf(name));
  };

  const use = spanIn(['sage', 'permutation', 'dropout']);
  if (use?.isNegligible) {
    if (spanIn(['sobol-mda', 'retraining'])?.isClear) return 'overlooked';
    return spanIn(['conditional-sage', 'd-sage'])?.isClear ? 'unused' : undefined;
  }
  if (use && !use.isClear) return undefined;
  for (const [choice, beside] of Object.entries(RELIANCE_BESIDE)) {
    const [lost, reliance] = [spanIn([choice]), spanIn([choice], beside)];
    if (!lost || !reliance?.isClear) continue;
    if (lost.value < REPLACED * reliance.value && lost.high < KEPT * reliance.value) return 'replaceable';
    if (lost.value > KEPT * reliance.value && lost.low > REPLACED * reliance.value) return 'irreplaceable';
  }
  return undefined;
}

/** A value with its 95% interval. */
interface Span {
  value: number;
  low: number;
  high: number;
  /** Surely noticeable, or surely not. */
  isClear: boolean;
  isNegligible: boolean;
}

function spanOf({ values, standardErrors }: Scores, at: number): Span {
  const [value, reach] = [values[at], INTERVAL_WIDTH * standardErrors[at]];
  const least = NOTICEABLE * Math.max(0, ...values);
  const [low, high] = [value - reach, value + reach];
  return { value, low, high, isClear: low > least, isNegligible: high < least / 2 };
}
