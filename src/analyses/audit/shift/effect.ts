import type { Plot } from '../../../protocol/results/plot';
import type { Context } from '../context';
import { namedBins } from '../plots';
import { averaged, distance, spreadOf } from '../reliance';
import { lossesOf } from '../sheet';
import { criticalScore, type Gain, gainOf } from '../statistics';
import { lossName, roughPercent } from '../wording';

export interface Effect {
  /** How far a repair moves predictions, as a share of their spread in training. */
  moved: number;
  gain?: Gain;
}

export function effectOf({ reliance: { sheet }, train, labelled }: Context, runs: Float64Array[]): Effect {
  const repaired = averaged(runs);
  const spread = spreadOf(train ?? { ...sheet, predictions: repaired }) || spreadOf(sheet);
  return {
    moved: distance(repaired, sheet.predictions) / spread || 0,
    gain: labelled.data && gainOf(lossesOf(sheet), lossesOf(sheet, repaired)),
  };
}

export const helps = ({ gain }: Effect, tests: number): boolean =>
  !!gain && gain.share >= 0.02 && gain.score > criticalScore(tests);
export const hurts = ({ gain }: Effect): boolean => !!gain && gain.score < -2;

export function effectWords(context: Context, effect: Effect): string {
  const size = effect.moved > 2 ? `${Math.round(effect.moved)} times` : `${roughPercent(effect.moved)} of`;
  const loss =
    effect.gain && helps(effect, 1)
      ? ` and lowers the ${lossName(context)} by ${roughPercent(effect.gain.share)}`
      : '';
  return `Undoing that moves predictions by ${size} their spread${loss}.`;
}

export function shiftPlot({ fields, data, train }: Context, slot: number): Plot {
  const sheets = train ? [train, data] : [data];
  const pooled = Float64Array.from(sheets.flatMap(({ columns }) => [...columns[slot]]));
  const bins = namedBins(fields[slot], pooled);
  const trained = train?.rows.length ?? 0;
  return {
    name: 'shift',
    title: `Values of ${fields[slot].name}`,
    finding: train ? 'In training and in the data.' : 'In the data.',
    axes: [fields[slot].name, 'share of rows'],
    entries: bins.map(([name]) => name),
    series: sheets.map(({ file, rows }) => ({
      name: file === 'train' ? 'training' : 'data',
      values: bins.map(
        ([, places]) => places.filter((place) => place < trained === (file === 'train')).length / rows.length,
      ),
    })),
    isShare: true,
  };
}
