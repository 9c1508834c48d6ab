import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { alignedPercent, countOf, percent } from '../../../protocol/words';
import { LEADING } from './audit';

type Fit = Partial<Record<string, number>>;

/** Beyond these, the user is warned. */
const POOR = { rSquared: 0.8, valueError: 0.35 };

const reachOf = (fit: Fit, name: string): number => INTERVAL_WIDTH * (fit[`${name}StandardError`] ?? 0);

function rSquaredText(fit: Fit, name: string, where: string): string[] {
  const value = fit[name];
  return value === undefined ? [] : [`R² ${value.toFixed(2)} ± ${reachOf(fit, name).toFixed(2)} ${where}`];
}

/** How well a network does on examples that it was not trained on. `noun` is "row" or "image". */
export function describeFit(fit: Fit, noun: string, playerCount: number): string {
  const { accuracy, valueError, leadingAgreement = 0, auditedRows = 0, referenceError = 0 } = fit;
  const scores = [
    ...(accuracy === undefined
      ? []
      : [`accuracy ${alignedPercent(accuracy)} ± ${alignedPercent(reachOf(fit, 'accuracy'))}`]),
    ...rSquaredText(fit, 'rSquared', `on whole ${noun}s`),
    ...rSquaredText(fit, 'maskedRSquared', `on masked ${noun}s`),
  ];
  const sentences = [
    scores.length > 0 ? `Held out: ${scores.join(', and ')}.` : 'Its fit could not be measured.',
  ];
  if (valueError !== undefined) {
    const kind =
      referenceError > 0 ? `sampled values (whose own error is ${percent(referenceError)})` : 'exact values';
    // Among so few features, all of them lead.
    const leaders =
      playerCount > LEADING
        ? `, and name ${percent(leadingAgreement)} of the ${LEADING} leading features`
        : '';
    sentences.push(
      `On ${countOf(auditedRows, noun)} its values are ${percent(valueError)} off the model's ${kind}${leaders}.`,
    );
  }
  return sentences.join(' ');
}

/** For a network that is meant to imitate the model. */
export function poorFitWarnings({
  rSquared = 1,
  maskedRSquared = 1,
  valueError = 0,
  referenceError = 0,
}: Fit): string[] {
  const worst = Math.min(rSquared, maskedRSquared);
  // The error of sampled values is not the network's.
  if (worst >= POOR.rSquared && valueError <= Math.hypot(POOR.valueError, referenceError)) return [];
  const sign = worst < POOR.rSquared ? `R² ${worst.toFixed(2)}` : `its values are ${percent(valueError)} off`;
  return [
    `The HarsanyiNet follows the model poorly (${sign}), so do not read its values as the model's. ` +
      'Raise the epochs or the budget, or use the method "auto".',
  ];
}
