import { slice } from '../../src/learn/network/operations';
import { constant, input, type Tensor } from '../../src/learn/network/tensor';
import { writeNetwork } from '../../src/learn/network/write';
import { Random } from '../../src/math/random';
import { range, sum } from '../../src/math/vectors';

/** Two tasks whose best honest policies are known. Each is a model, and a table with the label `y`. */

const csvOf = (names: string[], rows: number[][]): string =>
  [[...names, 'y'], ...rows].map((row) => row.join()).join('\n');

const classifierOf = (terms: Tensor): Uint8Array => writeNetwork({ y: terms.sum(-1, true).sigmoid() });

/** The gate says which of four fair branches is the label. Five more features are noise. */
export function switchTask(count: number, seed: number): { model: Uint8Array; table: string } {
  const random = new Random(seed);
  const rows = range(count).map(() => {
    const gate = random.below(4);
    const branches = range(4).map(() => 2 * random.below(2) - 1);
    return [gate, ...branches, ...range(5).map(() => random.normal()), Number(branches[gate] > 0)];
  });
  const cells = input('x', [10]);
  const isOpen = slice(cells, 0, 1).equal(constant(range(4)));
  const model = classifierOf(slice(cells, 1, 5).mul(isOpen).mul(6));
  const names = ['gate', ...range(4).map((at) => `branch${at}`), ...range(5).map((at) => `noise${at}`)];
  return { model, table: csvOf(names, rows) };
}

/** The label is the sign of the sum of 20 independent standard normal numbers. */
export function sumTask(count: number, seed: number): { model: Uint8Array; table: string } {
  const random = new Random(seed);
  const rows = range(count).map(() => range(20).map(() => random.normal()));
  return {
    model: classifierOf(input('x', [20]).mul(3)),
    table: csvOf(
      range(20).map((at) => `x${at}`),
      rows.map((row) => [...row, Number(sum(row) > 0)]),
    ),
  };
}

/** No policy that sees only `known` of those numbers is right more often. */
export const sumTaskCap = (known: number): number => 0.5 + Math.asin(Math.sqrt(known / 20)) / Math.PI;
