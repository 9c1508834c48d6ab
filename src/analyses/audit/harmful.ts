import { labelVariance } from '../../math/metrics';
import { mean } from '../../math/vectors';
import { quote } from '../../protocol/words';
import type { Context } from './context';
import { type Draft, LINKS, lossName, meansPlot, percent } from './draft';
import { averaged } from './reliance';
import { lossesOf } from './sheet';
import { criticalScore, type Gain, gainOf } from './statistics';

export interface Harm extends Gain {
  /** The losses with the feature averaged out. */
  losses: Float64Array;
  isReal: boolean;
}

export function harmOf({ reliance: { sheet, shuffled } }: Context, player: number): Harm {
  const own = lossesOf(sheet);
  const losses = lossesOf(sheet, averaged(shuffled[player]));
  const gain = gainOf(own, losses);
  // Averaging also tempers an overconfident model. Then the feature is useful still, and a plain shuffle hurts.
  const hurt = mean(shuffled[player].map((run) => mean(lossesOf(sheet, run)))) / mean(own) - 1;
  return { ...gain, losses, isReal: gain.score > criticalScore(shuffled.length) && hurt < gain.share / 2 };
}

export function findHarmfulFeatures(context: Context): Draft[] {
  const { sheet } = context.reliance;
  // A large share of next to no loss does not matter.
  const least = Math.max(
    0.015,
    (0.005 * labelVariance(sheet.labels, context.width).value) / mean(lossesOf(sheet)),
  );
  const harms = context.setup.players.map((_, player) => harmOf(context, player));
  const [first, second = 0, third = 0] = harms
    .filter(({ isReal }) => isReal)
    .map(({ share }) => share)
    .sort((a, b) => b - a);
  // Where many features do like harm, the fault is the model's and not theirs.
  const isScattered = first < 0.2 && third > first / 3 && second > first / 2;
  return context.setup.players.flatMap(({ name, slots }, player): Draft[] => {
    const { share, losses, isReal } = harms[player];
    if (!isReal || share < least) return [];
    return [
      {
        kind: 'harmful-feature',
        stage: isScattered ? 'scattered-harm' : 'harm',
        severity: share >= 0.04 && !isScattered ? 'warning' : 'info',
        size: share,
        topic: name,
        columns: slots.map((slot) => context.fields[slot].name),
        message: `${quote(name)} makes predictions worse: with it averaged out, the ${lossName(context)} on ${sheet.table.name} falls by ${percent(share)}.`,
        remedy:
          'Check that it means the same, in the same unit, as in training. If it does, the model learnt a pattern that does not last: train again without it.',
        evidence: meansPlot(
          {
            name: 'harm',
            title: `With and without ${name}`,
            finding: 'Lower is better.',
            axes: ['model', lossName(context)],
          },
          [
            ['as it is', lossesOf(sheet)],
            [`${name} averaged out`, losses],
          ],
        ),
        link: LINKS.importance(context, name),
      },
    ];
  });
}
