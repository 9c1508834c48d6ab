import { widthForMasked } from '../../../estimators/lime/masks';
import { InputError } from '../../../protocol/errors';
import { LIME_DEFAULTS, LIME_METHODS, type LimeMethod } from '../../../protocol/options/lime';
import type { Options } from '../../../protocol/options/options';
import { listOf, quote } from '../../../protocol/words';
import type { Inquiry } from '../inquiry';

/** The methods that play the game. The others vary the row itself. */
export const MASKING: LimeMethod[] = ['lime', 'glime-binomial'];
/** The methods for which each option means something. */
const METHODS_OF: { [Key in keyof Options]?: LimeMethod[] } = {
  kernelWidth: LIME_METHODS.filter((method) => method !== 'glime-auto' && method !== 'dlime'),
  maskedFeatures: MASKING,
  radius: ['glime-auto'],
  radiusNorm: ['glime-auto'],
  rowClusters: ['dlime'],
};
/** A fit's time grows with samples × features², so a wide model gets fewer samples unless a budget is set. */
const DEFAULT_WORK = { products: 4e8, fewestSamples: 20_000 };

export function checkLocal({ order, options }: Inquiry): void {
  if (order)
    throw new InputError(
      'A local surrogate has no orders of features to restrict. Turn asymmetric values off, or use the method "auto".',
    );
  if (options.outcome)
    throw new InputError(
      'A local surrogate explains the model, not the outcome. Turn the outcome off, or use the method "auto".',
    );
}

export function widthOf(
  method: LimeMethod,
  { kernelWidth, maskedFeatures }: Options,
  playerCount: number,
): number | undefined {
  if (method === 'glime-auto' || method === 'dlime') return undefined;
  if (!MASKING.includes(method))
    return kernelWidth ?? (method === 'gradient' ? LIME_DEFAULTS.gradientStep : LIME_DEFAULTS.noiseWidth);
  if (maskedFeatures === undefined) return kernelWidth ?? LIME_DEFAULTS.maskWidth;
  if (kernelWidth !== undefined)
    throw new InputError(
      'The kernel width and the number of masked features set the same thing. Give only one.',
    );
  // Masking half takes an endless width, which JSON cannot hold.
  return Math.min(1e6, widthForMasked(maskedFeatures, playerCount));
}

export function affordable({ budget }: Options, playerCount: number, available: number): number {
  if (budget !== undefined) return available;
  return Math.min(
    available,
    Math.max(DEFAULT_WORK.fewestSamples, Math.floor(DEFAULT_WORK.products / playerCount ** 2)),
  );
}

export function unusedOptionWarnings(inquiry: Inquiry, method: LimeMethod): string[] {
  const idle = Object.entries(METHODS_OF).filter(
    ([key, methods]) => inquiry.options[key as keyof Options] !== undefined && !methods.includes(method),
  );
  const name = `The method ${quote(method)}`;
  return [
    ...(idle.length > 0 ? [`${name} has no use for ${listOf(idle.map(([key]) => key))}.`] : []),
    ...(MASKING.includes(method) ? [] : gameWarnings(inquiry, name)),
  ];
}

export function gameWarnings({ game }: Inquiry, method: string): string[] {
  return game === 'marginal'
    ? []
    : [
        `${method} varies the row itself, so the ${game} game plays no part. The method "glime-binomial" does use it.`,
      ];
}
