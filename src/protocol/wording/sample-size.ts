import type { LocalFit } from '../results/local-fit';
import type { RowExplanation } from '../results/results';

/** What the papers' sample bounds promise, for an output within ±1. */
export const BOUND_GUARANTEE = { error: 0.1, risk: 0.05 };
/** The advice aims at standard errors of this share of the values. */
const AIM = 0.01;

const rounded = (value: number): string => Number(value.toPrecision(2)).toLocaleString('en-US');

/** `2,400`, `10^21`. */
function powerText(log10: number): string {
  return log10 > -2 && log10 < 6 ? rounded(10 ** log10) : `10^${Math.round(log10)}`.replace('-', '−');
}

/** Sentences on how many samples a local surrogate or a Banzhaf value needs: in practice, and in the worst case. */
export function describeSampleSize(explanation: RowExplanation): string[] {
  const { fit } = explanation;
  const bound = (fit ?? explanation).log10SampleBound;
  if (bound === undefined) return fit ? inPractice(explanation) : [];
  const { error, risk } = BOUND_GUARANTEE;
  const what = fit?.units.includes('slope') ? ' in the slopes' : '';
  return [
    ...inPractice(explanation),
    `In the worst case, sampling takes about ${powerText(bound)} samples for an error of ${error}${what} at ${100 * (1 - risk)}%, ` +
      "with an output within ±1. That is the paper's bound: compare methods by it, but do not budget by it.",
    ...(fit && !explanation.exact ? besideBinomial(fit) : []),
  ];
}

function inPractice({ values, standardErrors, exact, fit }: RowExplanation): string[] {
  if (exact) return ['Every coalition was evaluated, so no more samples are needed.'];
  const share = Math.hypot(...standardErrors) / Math.hypot(...values);
  if (fit?.collapsed || !Number.isFinite(share)) return [];
  if (share <= AIM) return [`The standard errors are under ${100 * AIM}% of the values.`];
  return [
    `The standard errors are ${rounded(100 * share)}% of the values. ` +
      `For ${100 * AIM}%, allow about ${rounded((share / AIM) ** 2)} times the samples.`,
  ];
}

function besideBinomial({ log10BinomialBound, log10MeanWeight }: LocalFit): string[] {
  if (log10BinomialBound === undefined || log10MeanWeight === undefined) return [];
  return [
    `The method "glime-binomial" tends to the same values, with a bound of ${powerText(log10BinomialBound)}. ` +
      `It needs no weights. LIME's weights average ${powerText(log10MeanWeight)}, so a ridge penalty bites ${powerText(-log10MeanWeight)} times as hard here.`,
  ];
}
