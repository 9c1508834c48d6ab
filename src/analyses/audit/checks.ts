import type { FindingKind, SkippedCheck } from '../../protocol/results/audit';
import { quote } from '../../protocol/words';
import { findMiscalibration } from './calibration';
import type { Context } from './context';
import type { Draft } from './draft';
import { findHarmfulFeatures } from './harm/harmful';
import { findIdentifiers } from './identifier';
import { findLabelNoise } from './labels/label-noise';
import { findLeaks } from './leak/leakage';
import { findMappingFaults } from './mapping/mapping';
import { findOverfit } from './overfit';
import { findOverlap } from './overlap';
import { findShifts } from './shift/shift';
import { findWeakSlices, LEAST_SLICED_ROWS } from './slice/weak-slice';
import { LEAST_ROWS, type Subject } from './subject';

/** In the order in which they run: the likeliest causes first, and the slowest last. */
export const CHECKS: [FindingKind, (context: Context) => Draft[] | Promise<Draft[]>][] = [
  ['leakage', findLeaks],
  ['identifier', findIdentifiers],
  ['shift', findShifts],
  ['mapping', findMappingFaults],
  ['harmful-feature', (context) => (context.labelled.data ? findHarmfulFeatures(context) : [])],
  ['overlap', (context) => (context.train ? findOverlap(context, context.train) : [])],
  [
    'overfit',
    (context) => {
      const { data, train } = context.labelled;
      return data && train ? findOverfit(context, data, train) : [];
    },
  ],
  [
    'calibration',
    (context) => (context.labelled.data ? findMiscalibration(context, context.labelled.data) : []),
  ],
  ['weak-slice', (context) => (context.labelled.data ? findWeakSlices(context, context.labelled.data) : [])],
  ['label-noise', findLabelNoise],
];

export function skippedChecks({ study: { target }, data, train, labelled }: Subject): SkippedCheck[] {
  const labelsIn = (name: string): string =>
    target === undefined
      ? 'It needs labels. Name their column with --target.'
      : `It needs at least ${LEAST_ROWS} rows of ${name} whose ${quote(target)} the model can predict, and not all alike.`;
  const noTrain = train ? undefined : 'It needs the training data (--train).';
  const noLabels = labelled.data ? undefined : labelsIn(data.table.name);
  const noneAtAll = labelled.train ? undefined : noLabels;
  const isSmall = labelled.data && labelled.data.rows.length < LEAST_SLICED_ROWS;
  const reasons: Record<FindingKind, string | undefined> = {
    leakage: noneAtAll,
    identifier: undefined,
    'harmful-feature': noLabels,
    shift: noTrain && 'Without the training data (--train), only sentinels and unknown categories are found.',
    mapping:
      noLabels &&
      (train ? 'Without labels, only the order of the headers is compared with training.' : noLabels),
    'weak-slice': isSmall ? `It needs at least ${LEAST_SLICED_ROWS} rows with labels.` : noLabels,
    'label-noise': noneAtAll,
    overlap: noTrain,
    overfit: noTrain ?? noLabels ?? (train && !labelled.train ? labelsIn(train.table.name) : undefined),
    calibration: noLabels,
  };
  return CHECKS.flatMap(([kind]) => {
    const reason = reasons[kind];
    return reason === undefined ? [] : [{ kind, reason }];
  });
}
