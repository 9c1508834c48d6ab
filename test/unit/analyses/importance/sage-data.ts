import { Random } from '../../../../src/math/random';
import { range } from '../../../../src/math/vectors';
import { node, onnxModel } from '../../../support/onnx';

export function linearModel(weights) {
  return onnxModel(weights.length, [node('MatMul', ['x', 'w'], 'y')], { w: [[weights.length, 1], weights] });
}

/** `draw` makes one row from a source of standard normal numbers. */
export function tableText(names, rowCount, draw) {
  const random = new Random(names.length, rowCount);
  const rows = range(rowCount).map(() => draw(() => random.normal()).map((cell) => +cell.toFixed(4)));
  return [names, ...rows].map((cells) => cells.join()).join('\n');
}

/** x1 -> x2 -> ... -> y, with unit variances and a correlation of 0.8 between neighbours. */
export function chain(links, rowCount) {
  const names = [...range(links).map((at) => `x${at + 1}`), 'y'];
  const table = tableText(names, rowCount, (normal) => {
    let value = normal();
    return names.map(() => (value = 0.8 * value + 0.6 * normal()));
  });
  return {
    table,
    graph: `dag { ${names.join(' -> ')} }`,
    weights: range(links).map((at) => 0.8 * +(at === links - 1)),
  };
}

/** Table 6 of van de Wiel et al.: y = G + C1 + 2 D² + noise. */
export function genes(rowCount) {
  const table = tableText(['C1', 'C2', 'D', 'G', 'y'], rowCount, (normal) => {
    const [c1, g, hidden] = [normal(), normal(), normal()];
    const d = (normal() + 2 * g + hidden) / Math.sqrt(6);
    return [c1, (normal() + 2 * hidden) / Math.sqrt(5), d, g, g + c1 + 2 * d * d + normal()];
  });
  const nodes = [
    node('Mul', ['x', 'x'], 'squares'),
    node('MatMul', ['squares', 'curve'], 'curved'),
    node('MatMul', ['x', 'slope'], 'straight'),
    node('Add', ['curved', 'straight'], 'y'),
  ];
  const constants = {
    curve: [
      [4, 1],
      [0, 0, 2, 0],
    ],
    slope: [
      [4, 1],
      [1, 0, 0, 1],
    ],
  };
  return { table, graph: 'dag { G -> D }', model: onnxModel(4, nodes, constants) };
}
