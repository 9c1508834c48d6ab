import { columnOf } from '../../learn/columns';
import { chiSquaredTail } from '../../math/distributions';
import { labelVariance } from '../../math/metrics';
import { mean, range, sum, varianceOf } from '../../math/vectors';
import { INTERVAL_WIDTH } from '../../protocol/wording/describe';
import type { Plot } from '../../protocol/results/plot';
import { quote } from '../../protocol/words';
import { changedMix } from './class-mix';
import type { Draft } from './draft';
import { LINKS } from './links';
import { lossesOf, pickRuns, type Sheet } from './sheet';
import { binsOf, FALSE_ALARM, groupsOf, meanAt } from './statistics';
import type { Subject } from './subject';
import { figure, lossName, roughPercent } from './wording';

interface Bin {
  count: number;
  predicted: number;
  observed: number;
  /** Of the gap between the two. */
  variance: number;
}

export interface Calibration {
  /** The share of the loss that is due to miscalibration, beyond what chance gives. */
  share: number;
  /** The same as a share of a constant prediction's loss. */
  weight: number;
  isSignificant: boolean;
  /** Of the class that is worst off. */
  output: number;
  bins: Bin[];
}

export function measureCalibration({ width }: Subject, sheet: Sheet): Calibration {
  const count = sheet.rows.length;
  const curves = range(width)
    .slice(width === 2 ? 1 : 0)
    .map((output) => {
      const predicted = columnOf({ count, width, cells: sheet.predictions }, output);
      const observed = width === 1 ? sheet.labels : sheet.labels.map((label) => Number(label === output));
      const gaps = observed.map((value, row) => value - predicted[row]);
      const bins = groupsOf(binsOf(predicted, Math.max(3, Math.min(10, Math.floor(count / 30))))).map(
        (rows): Bin => {
          const [said, seen] = [meanAt(predicted, rows), meanAt(observed, rows)];
          // A bin without a single event has no spread of its own.
          const spread = Math.max(varianceOf(pickRuns(gaps, rows)), width === 1 ? 0 : said * (1 - said));
          return {
            count: rows.length,
            predicted: said,
            observed: seen,
            variance: spread / Math.max(1, rows.length - 1),
          };
        },
      );
      const excess = sum(
        bins.map((bin) => (bin.count / count) * ((bin.observed - bin.predicted) ** 2 - bin.variance)),
      );
      const statistic = sum(
        bins.map((bin) => (bin.variance > 0 ? (bin.observed - bin.predicted) ** 2 / bin.variance : 0)),
      );
      return { output, bins, excess, pValue: chiSquaredTail(statistic, bins.length) };
    });
  const excess = Math.max(0, sum(curves.map((curve) => curve.excess)));
  const { output, bins } = curves.reduce((worst, curve) => (curve.excess > worst.excess ? curve : worst));
  return {
    share: Math.min(1, excess / mean(lossesOf(sheet))) || 0,
    weight: excess / labelVariance(sheet.labels, width).value,
    isSignificant: curves.some(({ pValue }) => pValue < FALSE_ALARM / curves.length),
    output,
    bins,
  };
}

function widestGap({ classes }: Subject, { bins, output }: Calibration): string {
  const size = (bin: Bin): number => bin.count * (bin.observed - bin.predicted) ** 2;
  const { predicted, observed } = bins.reduce((widest, bin) => (size(bin) > size(widest) ? bin : widest));
  return classes.length > 0
    ? `where the model gives class ${quote(classes[output])} ${roughPercent(predicted)}, it occurs in ${roughPercent(observed)} of rows`
    : `where the model predicts ${figure(predicted)}, the labels average ${figure(observed)}`;
}

export function calibrationPlot(subject: Subject, calibration: Calibration): Plot {
  const { classes } = subject;
  const { bins, output, isSignificant } = calibration;
  const predicted = bins.map((bin) => Number(bin.predicted.toPrecision(3)));
  return {
    name: 'calibration',
    title: 'Calibration',
    finding: isSignificant
      ? `The widest gap: ${widestGap(subject, calibration)}.`
      : 'What is observed matches what is predicted, as far as these rows can tell.',
    axes:
      classes.length > 0
        ? [`probability of ${classes[output]}`, 'observed share']
        : ['prediction', 'mean label'],
    entries: predicted,
    series: [
      {
        name: 'observed',
        values: bins.map((bin) => bin.observed),
        reaches: bins.map((bin) => INTERVAL_WIDTH * Math.sqrt(bin.variance)),
      },
      { name: 'ideal', values: predicted },
    ],
    isShare: classes.length > 0,
  };
}

export function findMiscalibration(subject: Subject, data: Sheet): Draft[] {
  const calibration = measureCalibration(subject, data);
  const { share, weight, isSignificant } = calibration;
  if (!isSignificant || share < 0.02 || weight < 0.005) return [];
  const isClassifier = subject.classes.length > 0;
  const mix = changedMix(subject).find(({ output }) => output === calibration.output);
  const cause = mix
    ? ` The class has ${roughPercent(mix.before)} of the rows in training, and ${roughPercent(mix.after)} here.`
    : '';
  return [
    {
      kind: 'calibration',
      stage: mix ? 'class-mix' : 'calibration',
      severity: share >= (isClassifier ? 0.04 : 0.1) && weight >= 0.015 ? 'warning' : 'info',
      size: share,
      message:
        `${isClassifier ? 'The probabilities are off' : 'The predictions are biased'}: ${widestGap(subject, calibration)}. ` +
        `That makes up ${roughPercent(share)} of the ${lossName(subject)}.${cause}`,
      remedy: isClassifier
        ? 'Recalibrate on held-out rows, by Platt scaling or isotonic regression. Class weights and resampling in training are common causes.'
        : 'Check that any transform of the target is undone and that its unit is as in training. Otherwise recalibrate on held-out rows.',
      evidence: calibrationPlot(subject, calibration),
      link: LINKS.predictions(subject),
    },
  ];
}
