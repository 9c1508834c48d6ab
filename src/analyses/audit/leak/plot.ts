import { indexOfLargest, varianceOf } from '../../../math/vectors';
import type { Plot } from '../../../protocol/results/plot';
import { meansPlot, namedBins } from '../plots';
import { pickRuns, type Sheet } from '../sheet';
import { targetsOf } from '../skill';
import { groupMeans } from '../statistics';
import type { Field, Subject } from '../subject';

export function targetPlot(subject: Subject, sheet: Sheet, field: Field, values: Float64Array): Plot {
  const { classes, study } = subject;
  const bins = namedBins(field, values);
  const targets = classes.length > 0 ? targetsOf(subject, sheet) : [sheet.labels];
  const told = targets.map((target) =>
    varianceOf(
      groupMeans(
        target,
        bins.map(([, places]) => places),
      ),
    ),
  );
  const best = indexOfLargest(told);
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
