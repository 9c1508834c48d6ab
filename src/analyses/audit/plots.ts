import { meanScore, standardErrorOf } from '../../math/metrics';
import { INTERVAL_WIDTH } from '../../protocol/wording/describe';
import type { Plot } from '../../protocol/results/plot';
import { pickRuns } from './sheet';
import { binsOf, groupsOf } from './statistics';
import type { Field, Subject } from './subject';
import { figure, lossName } from './wording';

const MOST_BARS = 10;

/** Rows in a few bins of a column, each with its name. Of many categories, only the commonest. */
export function namedBins(field: Field, values: Float64Array): [string, number[]][] {
  const groups = groupsOf(binsOf(values, MOST_BARS - 2, field.isCategory));
  const shown = field.isCategory ? groups.sort((a, b) => b.length - a.length).slice(0, MOST_BARS) : groups;
  return shown.map((places) => {
    const sorted = pickRuns(values, places).sort();
    const [least, most] = [sorted[0], sorted[sorted.length - 1]];
    if (field.isCategory || Number.isNaN(least)) return [field.spell(least), places];
    return [least === most ? figure(least) : `${figure(least)} to ${figure(most)}`, places];
  });
}

/** A bar for the mean of each run, with its interval. */
export function meansPlot(
  heading: Pick<Plot, 'name' | 'title' | 'finding' | 'axes' | 'isShare'>,
  bars: [string, Float64Array][],
): Plot {
  const scores = bars.map(([, values]) => meanScore(values));
  const reaches = scores.map((score) => INTERVAL_WIDTH * standardErrorOf(score));
  return {
    ...heading,
    entries: bars.map(([name]) => name),
    series: [{ name: heading.axes[1], values: scores.map(({ value }) => value), reaches }],
  };
}

/** The mean loss of each run. `axis` says what tells the runs apart. */
export function lossPlot(
  subject: Subject,
  { name, title, axis }: { name: string; title: string; axis: string },
  bars: [string, Float64Array][],
): Plot {
  return meansPlot({ name, title, finding: 'Lower is better.', axes: [axis, lossName(subject)] }, bars);
}
