import { rSquared, standardErrorOf } from '../../math/metrics';
import { mean } from '../../math/vectors';
import { matchedTraining } from './class-mix';
import type { Draft } from './draft';
import { LINKS } from './links';
import { lossPlot } from './plots';
import { recalibrated } from './recalibrate';
import { lossesOf, type Sheet } from './sheet';
import { criticalScore } from './statistics';
import type { Subject } from './subject';
import { figure, lossName, roughPercent } from './wording';

/** A model knows its training rows by heart if its loss on new ones is so many times as large. */
export const BY_HEART = 15;

export async function findOverfit(subject: Subject, data: Sheet, whole: Sheet): Promise<Draft[]> {
  const matched = matchedTraining(subject);
  if (matched)
    subject.notes.add(
      'The files differ in their mix of classes. To judge shift and overfit, the training rows are thinned to the mix of the data.',
    );
  const train = matched ?? whole;
  const [seen, fresh] = [train, data].map(({ labels, predictions }) => rSquared(labels, predictions));
  const [before, after] = [lossesOf(train), lossesOf(data)];
  const gap = seen.value - fresh.value;
  const isClear = gap > criticalScore(1) * Math.hypot(standardErrorOf(seen), standardErrorOf(fresh));
  if (!isClear || gap < 0.1 || mean(after) < 1.3 * mean(before)) return [];
  // A forest fits its training rows closely by design, and is none the worse for it.
  const isByHeart = mean(after) > BY_HEART * mean(before);
  // A model that is too sure of its training rows too is miscalibrated, and that widens the gap.
  const mended = rSquared(data.labels, await recalibrated(subject, data, train)).value - fresh.value;
  const isSevere = gap >= (isByHeart ? 0.15 : 0.3) && (isByHeart || mended < gap / 4);
  return [
    {
      kind: 'overfit',
      stage: 'overfit',
      severity: isSevere ? 'warning' : 'info',
      size: isByHeart ? 2 * gap : gap,
      gain: 1 - mean(before) / mean(after),
      message:
        `The model fits its training rows much better than new ones: its ${lossName(subject)} is ${figure(mean(before))} there and ${figure(mean(after))} here. ` +
        `It explains ${roughPercent(Math.max(0, seen.value))} of the target there, and ${fresh.value > 0 ? roughPercent(fresh.value) : 'none'} here.`,
      remedy:
        'Restrain the model (smaller trees, early stopping, a penalty) or train on more rows, and choose its settings on held-out rows.',
      evidence: lossPlot(subject, { name: 'overfit', title: 'Loss on seen and new rows', axis: 'rows' }, [
        ['training', before],
        ['data', after],
      ]),
      link: LINKS.importance(subject),
    },
  ];
}
