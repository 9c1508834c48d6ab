import { expect, test } from 'vitest';
import { findGaps } from '../../../src/analyses/importance/gaps';

const features = ['alone', 'twin', 'missed', 'proxy', 'bad', 'vague'];
const scores = (method, values, error = 0.001) => ({
  method,
  values,
  standardErrors: values.map(() => error),
});
const result = (choice, values, more = {}) => ({
  ...scores(choice, values),
  choice,
  features,
  beside: [],
  harmful: [],
  ...more,
});

const sage = result('sage', [1, 0.8, 0, 0, -0.1, 0.5], { harmful: ['bad'] });
const conditional = result('conditional-sage', [1, 0.4, 0, 0.4, 0, 0.5]);
const beside = [scores('breiman-cutler', [0.4, 0.3, 0.1, 0.2, 0, 0.2])];

test('each kind of gap is told from the others, and a share in between gets no verdict', () => {
  const sobol = result('sobol-mda', [0.38, 0.01, 0.1, 0, 0, 0.1], { beside });
  expect(findGaps([sage, conditional, sobol])).toEqual([
    { kind: 'harmful', features: ['bad'] },
    { kind: 'irreplaceable', features: ['alone'] },
    { kind: 'replaceable', features: ['twin'] },
    { kind: 'overlooked', features: ['missed'] },
    { kind: 'unused', features: ['proxy'] },
  ]);
});

test('wide intervals get no verdict, and a stand-in cannot call a feature harmful', () => {
  const sobol = result('sobol-mda', [], {
    ...scores('sobol-mda', [0.38, 0.01, 0.1, 0, -1, 0.1], 0.2),
    beside,
    harmful: ['bad'],
  });
  expect(findGaps([{ ...sage, harmful: [] }, sobol])).toEqual([]);
});
