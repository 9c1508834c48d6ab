import { describe, expect, it } from 'vitest';
import { floorSeverity } from '../../../../src/analyses/audit/labels/floor';
import { rankFindings } from '../../../../src/analyses/audit/ranking/ranking';
import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';

const draft = (kind, stage, more = {}) => ({
  kind,
  stage,
  severity: 'warning',
  size: 0.1,
  message: '',
  ...more,
});
const slice = (gain, more = {}) =>
  draft('weak-slice', 'slice', { columns: ['a'], gain, size: gain, cover: 0.1, rows: range(20), ...more });
const labels = (rows) => draft('label-noise', 'labels', { topic: 'train', file: 'train', rows });
const order = (gain) => draft('mapping', 'order', { topic: 'order', columns: ['a', 'b'], gain, size: gain });
const harm = draft('harmful-feature', 'harm', { topic: 'a', columns: ['a'], size: 0.3 });

describe('of two explanations', () => {
  it.each([
    ['scattered wrong labels precede a small slice', [slice(0.05), labels(range(100))], 'label-noise'],
    ['a slice with much of the loss precedes them', [slice(0.5), labels(range(100))], 'weak-slice'],
    [
      'a slice that holds the wrong labels precedes them and the harm that they do',
      [harm, labels(range(18)), slice(0.2, { severity: 'info', trainRows: range(20) })],
      'weak-slice',
    ],
    ['a slice precedes an order that mends little', [order(0.1), slice(0.8)], 'weak-slice'],
    ['an order that mends much precedes a slice', [order(0.6), slice(0.8)], 'mapping'],
    [
      'another mix of classes precedes overfit',
      [draft('overfit', 'overfit'), draft('calibration', 'class-mix')],
      'calibration',
    ],
  ])('%s', (_, drafts, kind) => {
    expect(rankFindings(drafts)[0]).toMatchObject({ kind, severity: 'warning', causedBy: undefined });
  });
});

describe('a floor under the errors', () => {
  /** Labels that follow a logistic law, of which a share is then flipped. */
  function severityWith(flipped, seed) {
    const random = new Random(seed);
    const confidence = Float64Array.from(
      range(2000),
      () => 1 / (1 + Math.exp(-3 * Math.abs(random.normal()))),
    );
    const wrong = confidence.map((sure) => Number(random.next() > sure !== random.next() < flipped));
    return floorSeverity({ confidence, wrong }, range(2000));
  }

  it.each([1, 2, 3])('is found only where labels were flipped, with seed %i', (seed) => {
    expect([severityWith(0, seed), severityWith(0.12, seed)]).toEqual([undefined, 'warning']);
  });
});
