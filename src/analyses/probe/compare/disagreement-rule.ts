import { cellText, type Column, type Table } from '../../../data/table';
import { byFrequency } from '../../../math/commonest';
import { meanMeasure } from '../../../math/metrics';
import { sortPresent } from '../../../math/quantiles';
import { Random } from '../../../math/random';
import { range, sum } from '../../../math/vectors';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import type { Disagreement } from '../../../protocol/results/probe';
import type { Job } from '../../job';
import { type Clause, conditionText, MISSING, testOf } from '../conditions';

const MOST_CLAUSES = 3;
const CUTS = 16;
const FEWEST_ROWS = 10;
const MOST_SEARCHED_ROWS = 10_000;
/** A further clause must raise the rule's standing by this factor. */
const LEAST_GAIN = 1.1;

/** A short rule for the rows where `flags` is 1. It is grown on half of `rows`, and kept if it holds on the others. */
export async function describeFlagged(
  table: Table,
  columns: Column[],
  rows: number[],
  flags: Float64Array,
  seed: number,
  job: Job,
): Promise<Disagreement['rule']> {
  const shuffled = new Random(seed, 3).shuffle(range(rows.length));
  const searched = shuffled.splice(0, Math.min(MOST_SEARCHED_ROWS, rows.length >> 1));
  const flagsOf = (places: number[]): Float64Array => Float64Array.from(places, (place) => flags[place]);
  const rate = sum(flagsOf(searched)) / searched.length;
  const candidates = columns
    .flatMap((column) =>
      clausesOn(
        column,
        searched.map((place) => rows[place]),
      ),
    )
    .map((clause) => ({ clause, test: testOf(clause, table) }));

  const rule: typeof candidates = [];
  let [inside, standing] = [searched, 0];
  while (rule.length < MOST_CLAUSES) {
    let best;
    let bestStanding = LEAST_GAIN * standing;
    for (const candidate of candidates) {
      let [count, flagged] = [0, 0];
      for (const place of inside) {
        if (!candidate.test(rows[place])) continue;
        count++;
        flagged += flags[place];
      }
      // In proportion to the correlation between meeting the rule and being flagged.
      const own = (flagged - rate * count) / Math.sqrt(count * (searched.length - count));
      if (count >= FEWEST_ROWS && count < searched.length && own > bestStanding)
        [best, bestStanding] = [candidate, own];
      await job.checkpoint();
    }
    if (!best) break;
    const { test } = best;
    rule.push(best);
    [inside, standing] = [inside.filter((place) => test(rows[place])), bestStanding];
  }

  const meets = (place: number): boolean => rule.every(({ test }) => test(rows[place]));
  const [met, all] = [flagsOf(shuffled.filter(meets)), sum(flagsOf(shuffled))];
  if (rule.length === 0 || met.length < FEWEST_ROWS) return undefined;
  const metRate = meanMeasure(met);
  const usual = all / shuffled.length;
  const chanceError = Math.sqrt(usual * (1 - usual) * (1 / met.length - 1 / shuffled.length));
  if (sum(met) < 3 || !(metRate.value - usual > INTERVAL_WIDTH * chanceError)) return undefined;
  // A tighter bound on a column makes the one before it needless.
  const clauses = rule.map(({ clause }) => clause);
  const isNeeded = ({ column, operator }: Clause, at: number): boolean =>
    operator === '!=' ||
    !clauses.slice(at + 1).some((later) => later.column === column && later.operator === operator);
  return {
    condition: conditionText(clauses.filter(isNeeded)),
    rowCount: met.length,
    rate: metRate,
    coverage: sum(met) / all,
  };
}

function clausesOn(column: Column, rows: number[]): Clause[] {
  const values = rows.map((row) => column.values[row]);
  const both = (operators: string[], value: string): Clause[] =>
    operators.map((operator) => ({ column, operator, value }));
  const gaps = values.some(Number.isNaN) ? both(['=', '!='], MISSING) : [];
  const levels = byFrequency(values);
  if (column.kind !== 'number' || levels.length <= 2) {
    const texts = levels.slice(0, CUTS).map((level) => cellText(column, rows[values.indexOf(level)]).trim());
    return [...texts.flatMap((text) => both(levels.length > 2 ? ['=', '!='] : ['='], text)), ...gaps];
  }
  const sorted = sortPresent(values);
  const cuts = range(CUTS + 1).map((part) => {
    // The outermost cuts set the tails apart, where models are most often at odds.
    const value = sorted[Math.floor(Math.min(0.98, Math.max(0.02, part / CUTS)) * sorted.length)];
    return Number.isInteger(value) ? value : Number(value.toPrecision(4));
  });
  return [...[...new Set(cuts)].flatMap((cut) => both(['<=', '>'], String(cut))), ...gaps];
}
