import { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';
import { node, onnxModel } from './onnx';

export const csvOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n') + '\n';

/**
 * Rows whose class is the sign of x + y. Of the rules, `lf_contrary` is always wrong and `lf_silent` never votes.
 * With `isScrambled`, the labels and amounts of the site "west" have nothing to do with their rows.
 */
export function sourceRows(count, seed, isScrambled = false) {
  const random = new Random(seed);
  return range(count).map((row) => {
    const [x, y] = [random.normal(), random.normal()].map((value) => Number(value.toFixed(3)));
    const site = ['north', 'east', 'south', 'west'][row % 4];
    const amount = isScrambled && site === 'west' ? 1.4 * random.normal() : x + y;
    return {
      x,
      y,
      site,
      lf_high: x > 0.3 ? 'yes' : '',
      lf_low: x < -0.3 ? 'no' : '',
      lf_side: y > 0 ? 'yes' : 'no',
      lf_contrary: x + y > 0 ? 'no' : '',
      lf_silent: '',
      amount: (100 + 10 * amount).toFixed(2),
      label: amount > 0 ? 'yes' : 'no',
    };
  });
}

export const pick = (rows, ...names) =>
  rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));

export const RULES = ['lf_high', 'lf_low', 'lf_side', 'lf_contrary', 'lf_silent'];

/** A classifier of x and y whose score for the second class is `a`·x + `b`·y. */
export const clientModel = (a, b) =>
  onnxModel(2, [node('MatMul', ['x', 'w'], 'scores'), node('Softmax', ['scores'], 'y')], {
    w: [
      [2, 2],
      [0, a, 0, b],
    ],
  });
