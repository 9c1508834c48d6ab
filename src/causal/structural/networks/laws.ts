import { beside, distinctRows } from '../../../learn/columns';
import { Network } from '../../../learn/network/network';
import { slice } from '../../../learn/network/operations';
import { input, type Tensor } from '../../../learn/network/tensor';
import { pickRows, type Rows, sliceRows } from '../../../models/rows';
import type { Law } from '../mechanism';
import type { BoundedDensity } from './bounded';
import type { Conditioner } from './conditioner';
import { fromNoise, normalOf, toNoise } from './density';
import type { Predicted } from './likelihood';

export type Drawing = Pick<Law, 'outcomes' | 'compare'>;

const ROWS_AT_ONCE = 1024;
const LEAST_TAIL = 1e-9;

/** Mechanisms are dropped from their cache without notice, and the runtime's memory must go with them. */
const closer = new FinalizationRegistry<Network>((network) => void network.close());

/** Draws the `at`th variable of a trained conditioner. */
export function drawingOf(
  conditioner: Conditioner,
  at: number,
  { inputs, support, bounded, outputs }: Predicted,
): Drawing {
  if (bounded) return boundedDrawing(bounded, conditioner(input('rows', [inputs.length]), inputs)(at));
  if (!support) {
    const chancesOf = runnerOf(conditioner(input('rows', [inputs.length]), inputs)(at).softmax());
    return {
      outcomes: (rows) => oncePerDistinctRow(rows, outputs, chancesOf),
      compare: async (_, observed, rows) => [await chancesOf(observed), await chancesOf(rows)],
    };
  }

  // The last column is the noise, or else the point whose noise is wanted.
  const both = input('rows', [inputs.length + 1]);
  const [given, last] = [conditioner(both, inputs)(at), slice(both, inputs.length, both.width)].map(
    (tensor) => tensor.transpose(),
  );
  const [pointsOf, noiseOf] = [fromNoise(last, given), toNoise(last, given).points].map((result) =>
    runnerOf(result.transpose()),
  );
  const valuesOf = async (rows: Rows): Promise<Float64Array> =>
    (await pointsOf(rows)).map((point) => support.fromLine(point));
  return {
    outcomes: (rows, noise) => oncePerDistinctRow(followed(rows, noise.map(normalOf)), 1, valuesOf),
    compare: async (value, observed, rows) => {
      const noise = await noiseOf(followed(observed, Float64Array.of(support.toLine(value))));
      const alike = new Float64Array(rows.count).fill(noise[0]);
      return [await valuesOf(followed(observed, noise)), await valuesOf(followed(rows, alike))];
    },
  };
}

/** The noise is uniform, and a value is its quantile. */
function boundedDrawing(density: BoundedDensity, outputs: Tensor): Drawing {
  const { support } = density;
  const parameters = density.parameters(outputs);
  const { width } = parameters;
  const parametersOf = runnerOf(parameters);
  const valuesOf = async (rows: Rows, noise: Float64Array): Promise<Float64Array> => {
    const found = await oncePerDistinctRow(rows, width, parametersOf);
    const { numbers, firsts } = distinctRows(followed(rows, noise));
    const values = Float64Array.from(firsts, (row) => {
      const probability = Math.min(Math.max(noise[row], LEAST_TAIL), 1 - LEAST_TAIL);
      return support.fromLine(density.quantile(probability, found.subarray(row * width, (row + 1) * width)));
    });
    return Float64Array.from(numbers, (number) => values[number]);
  };
  return {
    outcomes: valuesOf,
    compare: async (value, observed, rows) => {
      const noise = density.cdf(support.toLine(value), await parametersOf(observed));
      const alike = new Float64Array(rows.count).fill(noise);
      return [await valuesOf(observed, Float64Array.of(noise)), await valuesOf(rows, alike)];
    },
  };
}

function followed(rows: Rows, cells: Float64Array): Rows {
  return beside(rows, { count: rows.count, width: 1, cells }, [0]);
}

type Runner = (rows: Rows) => Promise<Float64Array>;

/** Compiles on first use. */
function runnerOf(result: Tensor): Runner {
  let compiling: Promise<Network<'result'>> | undefined;
  const compile = async (): Promise<Network<'result'>> => {
    const network = await Network.compile({ result });
    closer.register(result, network);
    return network;
  };
  return async (rows) => {
    const network = await (compiling ??= compile());
    const results = new Float64Array(rows.count * result.width);
    for (let start = 0; start < rows.count; start += ROWS_AT_ONCE) {
      const found = await network.run({ rows: sliceRows(rows, start, start + ROWS_AT_ONCE).cells });
      results.set(found.result, start * result.width);
    }
    return results;
  };
}

/** Coalitions share their noise, so a node sees the same inputs in all that agree on its ancestors. */
async function oncePerDistinctRow(rows: Rows, width: number, run: Runner): Promise<Float64Array> {
  const { numbers, firsts } = distinctRows(rows);
  return pickRows({ count: firsts.length, width, cells: await run(pickRows(rows, firsts)) }, numbers).cells;
}
