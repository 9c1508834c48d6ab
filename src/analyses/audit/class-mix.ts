import { range } from '../../math/vectors';
import { pickSheet, placesWhere, type Sheet } from './sheet';
import { criticalScore, shareOf, shareScore } from './statistics';
import { LEAST_ROWS, type Subject } from './subject';

/** A class's share of the labels in training and in the data. */
export interface ClassShare {
  output: number;
  before: number;
  after: number;
}

/** Empty unless the files clearly differ in their mix of classes, as they do after resampling. */
export function changedMix({ classes, labelled: { train, data } }: Subject): ClassShare[] {
  if (!train || !data) return [];
  const shares = range(classes.length).map((output) => {
    const [before, after] = [train, data].map(({ labels }) => shareOf(labels, (label) => label === output));
    return { output, before, after };
  });
  const isChanged = shares.some(
    ({ before, after }) =>
      Math.abs(before - after) > 0.1 &&
      Math.abs(shareScore(before, train.rows.length, after, data.rows.length)) >
        criticalScore(2 * classes.length),
  );
  return isChanged ? shares : [];
}

/** The training rows, thinned to the data's mix of classes where that differs. Every telling column moves with it. */
export function matchedTraining(subject: Subject): Sheet | undefined {
  const { train } = subject.labelled;
  const rates = changedMix(subject).map(({ before, after }) => (before > 0 ? after / before : 0));
  if (!train || rates.length === 0) return undefined;
  const [most, random] = [Math.max(...rates), subject.random('class mix')];
  const places = placesWhere(train, (place) => random.next() * most < rates[train.labels[place]]);
  return places.length >= LEAST_ROWS ? pickSheet(train, places) : undefined;
}
