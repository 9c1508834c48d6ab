import { scalesOf } from '../../estimators/lime/axes';
import {
  fidelityByMasked,
  fidelityByRadius,
  type FidelityCurve,
  type Linear,
} from '../../estimators/lime/fidelity';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { LIME_NAMES } from '../../protocol/results/local-fit';
import type { Options } from '../../protocol/options/options';
import type { RowExplanation } from '../../protocol/results/results';
import type { FidelityCurves } from '../../protocol/results/trust';
import { siteOf } from '../explain/lime/lime';
import { playRow, type RowGame } from '../explain/row-game';
import { aside, rerun, reseeded, type Trial } from './trial';

const OWN = 'This explanation';
const MOST_MASK_COUNTS = 6;
const RADII = [0.25, 0.5, 1, 2, 4];
const NOISE_WIDTHS = [0.5, 1];

/** Whether the values say what a coalition is worth, as opposed to what moving the row does. */
export function isOfGame({ fit }: RowExplanation): boolean {
  return !fit || fit.units.every((unit) => unit === 'presence' || unit === 'fixed');
}

export async function maskedFidelity(trial: Trial): Promise<FidelityCurves> {
  const count = trial.explanation.values.length;
  const steps = Math.min(count, MOST_MASK_COUNTS);
  const radii = range(steps).map((step) => 1 + Math.round(((count - 1) * step) / Math.max(1, steps - 1)));
  const isBinomial = trial.inquiry.options.method === 'glime-binomial';
  const rivals = isBinomial
    ? []
    : [{ name: LIME_NAMES['glime-binomial'], method: 'glime-binomial' as const }];
  return curves(trial, radii, isOfGame(trial.explanation), rivals, ({ game, control }, explanation) =>
    fidelityByMasked(game, linearOf(explanation), radii, control),
  );
}

export function radiusFidelity(trial: Trial): Promise<FidelityCurves> {
  const { question, options } = trial.inquiry;
  const rivals = NOISE_WIDTHS.map((kernelWidth) => ({
    name: `${LIME_NAMES['glime-gaussian']} at width ${kernelWidth}`,
    method: 'glime-gaussian' as const,
    kernelWidth,
  }));
  return curves(trial, RADII, !isOfGame(trial.explanation), rivals, (rowGame, explanation) => {
    const site = siteOf(question, rowGame);
    return fidelityByRadius(
      site,
      linearOf(explanation, scalesOf(site)),
      RADII,
      rowGame.control,
      options.radiusNorm,
    );
  });
}

function linearOf({ values, fit }: RowExplanation, scales?: Float64Array): Linear {
  return {
    values: values.map((value, player) =>
      scales && fit?.units[player] === 'gradient' ? value * scales[player] : value,
    ),
    localPrediction: fit?.localPrediction,
  };
}

/** Every explanation meets the same points, which none of them was fitted to. */
async function curves(
  trial: Trial,
  radii: number[],
  withOwn: boolean,
  rivals: (Options & { name: string })[],
  measure: (rowGame: RowGame, explanation: RowExplanation) => Promise<FidelityCurve>,
): Promise<FidelityCurves> {
  const entrants = withOwn ? [{ name: OWN, explanation: trial.explanation }] : [];
  for (const { name, ...options } of rivals) {
    const explanation = await rerun(trial, aside(trial, options));
    if (!explanation.fit?.collapsed) entrants.push({ name, explanation });
  }
  if (entrants.length === 0) throw new InputError('Every surrogate that could be tested has collapsed.');

  const result: FidelityCurves = { radii, curves: [] };
  for (const { name, explanation } of entrants) {
    await playRow(reseeded(aside(trial), -2), trial.row, trial.job, async (rowGame) => {
      const { points } = await measure(rowGame, explanation);
      trial.sent += rowGame.sent();
      result.curves.push({
        method: name,
        explained: points.map(({ explained }) => explained ?? null),
        meanSquaredErrors: points.map(({ meanSquaredError }) => meanSquaredError),
        fidelities: points.map(({ fidelity }) => fidelity),
      });
    });
  }
  return result;
}
