import { normalQuantile } from '../../../math/distributions';
import { range, sum } from '../../../math/vectors';
import { pickRuns } from '../sheet';
import { criticalScore, meanAt } from '../statistics';
import type { Doubts } from './doubts';

/** A rate of errors that remains however sure the prediction is. */
interface Floor {
  rate: number;
  /** The z-score against no floor, from the likelihood ratio. */
  score: number;
}

const BINS = 20;
const OFFSETS = range(13).map((step) => step / 4 - 2);
const SLOPES = range(36).map((step) => 0.3 * 1.15 ** step);
/** The first stands for no floor: any table has a stray label or two. */
const RATES = range(30).map((step) => (step + 1) / 100);

/** The surest rows first. */
export function quartersOf({ confidence }: Doubts, rows: number[]): number[][] {
  const sorted = rows.toSorted((a, b) => confidence[b] - confidence[a]);
  return range(4).map((quarter) =>
    sorted.slice((quarter * rows.length) >> 2, ((quarter + 1) * rows.length) >> 2),
  );
}

/** Undefined if the errors of these rows die away as predictions get surer. */
export function floorSeverity(doubts: Doubts, rows: number[]): 'warning' | 'info' | undefined {
  const quarters = quartersOf(doubts, rows);
  const { rate, score } = floorOf(pickRuns(doubts.wrong, quarters.flat().reverse()));
  const [first, second] = quarters.map((own) => meanAt(doubts.wrong, own));
  const isFlat = first >= 0.03 && second < 1.7 * first && first + second < 0.5;
  const errors = isFlat ? first * quarters[0].length : 0;
  if ((rate >= 0.06 && score > criticalScore(1)) || (errors >= 15 && score > 2)) return 'warning';
  return errors >= 8 || (rate >= 0.06 && score > 1.5) ? 'info' : undefined;
}

/**
 * `wrong` has a flag for each row, from the least sure prediction to the surest. Honest errors die away along it, as
 * a logistic curve of a normal margin does. Wrong labels strike sure and unsure rows alike.
 */
function floorOf(wrong: Float64Array): Floor {
  const bins = range(BINS).map((bin) => {
    const [start, end] = [bin, bin + 1].map((edge) => Math.floor((edge * wrong.length) / BINS));
    const margin = normalQuantile(0.5 + (bin + 0.5) / (2 * BINS));
    return { margin, count: end - start, errors: sum(wrong.subarray(start, end)) };
  });
  const curves = OFFSETS.flatMap((offset) =>
    SLOPES.map((slope) => bins.map(({ margin }) => 1 / (1 + Math.exp(slope * margin - offset)))),
  );
  const likelihoodOf = (rate: number, curve: number[]): number =>
    bins.reduce((total, { count, errors }, bin) => {
      const chance = rate + (1 - 2 * rate) * curve[bin];
      return total + errors * Math.log(chance) + (count - errors) * Math.log(1 - chance);
    }, 0);
  const fits = RATES.map((rate) => Math.max(...curves.map((curve) => likelihoodOf(rate, curve))));
  const best = Math.max(...fits);
  return { rate: RATES[fits.indexOf(best)], score: Math.sqrt(2 * (best - fits[0])) };
}
