import { range } from '../../math/vectors';
import type { Plot } from '../../protocol/plot';
import { figure, meansPlot } from './draft';
import { targetsOf } from './leak-skill';
import { pickRuns, type Sheet } from './sheet';
import { binsOf, groupMeans, groupsOf, variance } from './statistics';
import type { Field, Subject } from './subject';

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

export function targetPlot(subject: Subject, sheet: Sheet, field: Field, values: Float64Array): Plot {
  const { classes, study } = subject;
  const bins = namedBins(field, values);
  const targets = classes.length > 0 ? targetsOf(subject, sheet) : [sheet.labels];
  const told = targets.map((target) =>
    variance(
      groupMeans(
        target,
        bins.map(([, places]) => places),
      ),
    ),
  );
  const best = range(targets.length).reduce((a, b) => (told[b] > told[a] ? b : a));
  return meansPlot(
    {
      name: 'leak',
      title: `${study.target} by ${field.name}`,
      finding: `From this column alone, in ${sheet.table.name}.`,
      axes: [
        field.name,
        classes.length > 0 ? `share of ${classes[classes.length === 2 ? 1 : best]}` : `mean ${study.target}`,
      ],
      isShare: classes.length > 0,
    },
    bins.map(([name, places]) => [name, pickRuns(targets[best], places)]),
  );
}
