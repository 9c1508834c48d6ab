import { labelVariance } from '../../../math/metrics';
import { mapInTurns } from '../../../math/turns';
import { mean } from '../../../math/vectors';
import { quote } from '../../../protocol/words';
import type { Context } from '../context';
import type { Draft } from '../draft';
import { LINKS } from '../links';
import { lossPlot } from '../plots';
import { recalibrated } from '../recalibrate';
import { averaged } from '../reliance';
import { lossesOf } from '../sheet';
import { criticalScore, type Gain, gainOf } from '../statistics';
import { lossName, roughPercent } from '../wording';
import { findStaleTies, type Tie } from './stale-ties';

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

export async function findHarmfulFeatures(context: Context): Promise<Draft[]> {
  const { sheet, shares } = context.reliance;
  // A large share of next to no loss does not matter.
  const least = Math.max(
    0.015,
    (0.005 * labelVariance(sheet.labels, context.width).value) / mean(lossesOf(sheet)),
  );
  const harms = await mapInTurns(context.setup.players, context.checkpoint, (_, player) =>
    harmOf(context, player),
  );
  const [first, second = 0, third = 0] = harms
    .filter(({ isReal }) => isReal)
    .map(({ share }) => share)
    .sort((a, b) => b - a);
  // Where many features do like harm, the fault is the model's and not theirs.
  const isScattered = first < 0.2 && third > first / 3 && second > first / 2;
  const ties = await findStaleTies(context);

  const drafts: Draft[] = [];
  for (const [player, { slots }] of context.setup.players.entries()) {
    const harm = harms[player];
    const tie = shares[player] >= 0.1 ? ties.find(({ slot }) => slots.includes(slot)) : undefined;
    if (harm.share < least || !(harm.isReal || tie)) continue;
    const isOwn = !!tie || (!isScattered && !(await onlyRecalibrates(context, player, harm)));
    drafts.push({
      ...harmDraft(context, player, harm, tie),
      stage: tie ? 'stale' : isOwn ? 'harm' : 'scattered-harm',
      severity:
        tie && harm.isReal && harm.share >= 0.25
          ? 'error'
          : tie || (isOwn && harm.share >= 0.04)
            ? 'warning'
            : 'info',
    });
  }
  return drafts;
}

/** Averaging a feature out can offset a bias or temper the model, and yet rank the rows no better. */
async function onlyRecalibrates(context: Context, player: number, { share }: Harm): Promise<boolean> {
  if (share >= 0.3) return false;
  const { sheet, shuffled } = context.reliance;
  const own = await recalibrated(context, sheet);
  const without = await recalibrated(context, { ...sheet, predictions: averaged(shuffled[player]) });
  return gainOf(lossesOf(sheet, own), lossesOf(sheet, without)).share < share / 5;
}

function harmDraft(
  context: Context,
  player: number,
  { share, losses }: Harm,
  tie?: Tie,
): Omit<Draft, 'stage' | 'severity'> {
  const { sheet } = context.reliance;
  const { name, slots } = context.setup.players[player];
  const change = tie
    ? ` Alone it explained ${roughPercent(tie.before ** 2)} of the target in training, and here that tie has ${tie.after < -0.15 ? 'turned round' : 'all but gone'}.`
    : '';
  return {
    kind: 'harmful-feature',
    size: share,
    topic: name,
    columns: slots.map((slot) => context.fields[slot].name),
    message: `${quote(name)} makes predictions worse: with it averaged out, the ${lossName(context)} on ${sheet.table.name} falls by ${roughPercent(share)}.${change}`,
    remedy:
      'Check that it means the same, in the same unit, as in training. If it does, the model learnt a pattern that does not last: train again without it.',
    evidence: lossPlot(context, { name: 'harm', title: `With and without ${name}`, axis: 'model' }, [
      ['as it is', lossesOf(sheet)],
      [`${name} averaged out`, losses],
    ]),
    link: LINKS.importance(context, name),
  };
}
