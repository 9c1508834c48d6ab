import { expect, test } from 'vitest';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { expectClose } from '../../support/numbers';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const data = file('data.csv', 'a,b,c\n1,2,3\n2,0,1\n0.5,1,-2\n3,1,0\n1,-1,2\n');
const holes = file('holes.csv', 'a,b,c\n1,2,\n2,,1\n,1,1\n0,0,0\n1,1,1\n2,2,2\n');
const flagsFor = (model, table = data) => ['--model', file('model.onnx', model), '--data', table];

/** The default method must be `method`, and agree with enumeration through the runtime. */
async function expectMethod(method, model, table?) {
  const flags = flagsFor(model, table);
  const [chosen, enumerated] = [
    await attrixJson('explain', ...flags),
    await attrixJson('explain', ...flags, '--method', 'exact'),
  ];
  expect(chosen.method).toBe(method);
  expect(chosen.warnings).toEqual([]);
  expectClose(
    chosen.rows.map((row) => row.values),
    enumerated.rows.map((row) => row.values),
    1e-5,
  );
}

const WEIGHTS = {
  w: [
    [3, 1],
    [1, -2, 0.5],
  ],
};
const weigh = (input) => node('MatMul', [input, 'w'], 'y');
const ints = (...values) => [[values.length], values.map(BigInt)];

test.each([
  ['a curve on each column', 'linear', [node('Tanh', ['x'], 't'), weigh('t')], WEIGHTS],
  ['a square', 'linear', [node('Mul', ['x', 'x'], 't'), weigh('t')], WEIGHTS],
  [
    'truncation',
    'linear',
    [node('Cast', ['x'], 'i', { to: 7n }), node('Cast', ['i'], 't', { to: 1n }), weigh('t')],
    WEIGHTS,
  ],
  ['a mean', 'linear', [node('ReduceMean', ['x'], 'y', { axes: [1n] })], {}],
  [
    'columns split and joined in another order',
    'linear',
    [
      node('Split', ['x', 's'], ['p', 'q'], { axis: 1n }),
      node('Exp', ['p'], 'e'),
      node('Concat', ['q', 'e'], 't', { axis: -1n }),
      weigh('t'),
    ],
    { ...WEIGHTS, s: ints(1, 2) },
  ],
  [
    'a backward slice',
    'linear',
    [node('Slice', ['x', 'from', 'to', 'axis', 'step'], 't'), weigh('t')],
    { ...WEIGHTS, from: ints(-1), to: ints(-9), axis: ints(1), step: ints(-1) },
  ],
  [
    'a product of columns',
    'exact',
    [node('Gather', ['x', 'i'], 'g', { axis: 1n }), node('Mul', ['x', 'g'], 't'), weigh('t')],
    { ...WEIGHTS, i: ints(1, 2, 0) },
  ],
  ['a curve after the sum', 'exact', [node('MatMul', ['x', 'w'], 't'), node('Relu', ['t'], 'y')], WEIGHTS],
  [
    'an operator with no rule',
    'exact',
    [node('CumSum', ['x', 'axis'], 't'), weigh('t')],
    { ...WEIGHTS, axis: [[], [1n]] },
  ],
])('%s is explained by the %s method', (_, method, nodes, constants) =>
  expectMethod(method, onnxModel(3, nodes, constants)),
);

/** One tree with three branches, one on each column, all at the threshold 1. */
function tree(mode, missing, extra = {}) {
  const list = (...values) => values.map(BigInt);
  return node('TreeEnsembleRegressor', ['x'], 'y', {
    n_targets: 1n,
    nodes_treeids: list(0, 0, 0, 0, 0, 0, 0, 1),
    nodes_nodeids: list(0, 1, 2, 3, 4, 5, 6, 0),
    nodes_featureids: list(0, 1, 2, 0, 0, 0, 0, 0),
    nodes_values: [1, 1, 1, 0, 0, 0, 0, 0],
    nodes_modes: [mode, mode, mode, 'LEAF', 'LEAF', 'LEAF', 'LEAF', 'LEAF'],
    nodes_truenodeids: list(1, 3, 5, 0, 0, 0, 0, 0),
    nodes_falsenodeids: list(2, 4, 6, 0, 0, 0, 0, 0),
    nodes_missing_value_tracks_true: list(missing, missing, missing, 0, 0, 0, 0, 0),
    target_treeids: list(0, 0, 0, 0, 1),
    target_nodeids: list(3, 4, 5, 6, 0),
    target_ids: list(0, 0, 0, 0, 0),
    target_weights: [1, 2, 4, 8, 3],
    ...extra,
  });
}

const MODES = ['LEQ', 'LT', 'GTE', 'GT', 'EQ', 'NEQ'].flatMap((mode) => [
  [mode, 0],
  [mode, 1],
]);
test.each(MODES)('BRANCH_%s, missing values tracking %i, on and around its threshold', (mode, missing) =>
  expectMethod('tree', onnxModel(3, [tree(`BRANCH_${mode}`, missing)]), holes),
);

test.each([
  ['AVERAGE', 'tree'],
  ['MAX', 'exact'],
])('trees joined by %s are explained by the %s method', (aggregate_function, method) =>
  expectMethod(method, onnxModel(3, [tree('BRANCH_LEQ', 0, { aggregate_function, base_values: [5] })])),
);

test('a reading that differs from the runtime steps aside, and says so', async () => {
  // In single precision, adding 1e8 and taking it away again rounds the trees' sum to a multiple of 8.
  const nodes = [
    { ...tree('BRANCH_LEQ', 0), output: ['t'] },
    node('Add', ['t', 'big'], 'u'),
    node('Sub', ['u', 'big'], 'y'),
  ];
  const flags = flagsFor(onnxModel(3, nodes, { big: [[1], [1e8]] }));
  const result = await attrixJson('explain', ...flags);
  expect(result.warnings).toEqual([
    expect.stringMatching(/tree algorithm stepped aside.*differs from the runtime/),
  ]);
  expect(result.rows).toEqual((await attrixJson('explain', ...flags, '--method', 'exact')).rows);
});

test('a difference in a late row sets the whole batch aside', async () => {
  // Only a huge first column swallows the trees' sum in single precision.
  const nodes = [
    { ...tree('BRANCH_LEQ', 0), output: ['t'] },
    node('MatMul', ['x', 'w'], 'big'),
    node('Add', ['t', 'big'], 'u'),
    node('Sub', ['u', 'big'], 'y'),
  ];
  const late = file('late.csv', `a,b,c\n${'0,2,0\n'.repeat(99)}1e9,2,0\n`);
  const flags = [
    ...flagsFor(
      onnxModel(3, nodes, {
        w: [
          [3, 1],
          [1, 0, 0],
        ],
      }),
      late,
    ),
    '--background',
    data,
  ];
  expect((await attrixJson('explain', ...flags, '--rows', '0-98')).method).toBe('tree');
  const { method, rows, warnings } = await attrixJson('explain', ...flags);
  expect([method, rows.length, warnings]).toEqual(['exact', 100, [expect.stringContaining('stepped aside')]]);
});

test('a batch fixed at 1 is kept when rows would otherwise see each other', async () => {
  const nodes = [node('ReduceMax', ['x'], 'top', { axes: [0n] }), node('Add', ['x', 'top'], 't'), weigh('t')];
  const { predictions } = await attrixJson('predict', ...flagsFor(onnxModel(3, nodes, WEIGHTS, 1)));
  expectClose(predictions, [-3, 5, -5, 2, 8], 1e-6);
});

test.each([
  ['weights.bin', undefined, /keeps its weights in "weights.bin", which is missing/],
  ['short.bin', 'four', /short.bin is truncated/],
  ['../weights.bin', undefined, /outside its folder/],
])('external weights in %s are refused', async (location, content, message) => {
  file(location, content);
  const externalData = [
    { key: 'location', value: location },
    { key: 'length', value: '12' },
  ];
  const w = { dims: [3n, 1n], dataType: 1, dataLocation: 1, externalData };
  expect(await attrix('predict', ...flagsFor(onnxModel(3, [weigh('x')], { w })))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each([
  ['an unknown operator', [node('Mystery', ['x'], 'y')], /cannot load model.onnx: .*Mystery/],
  ['one number for all rows', [node('ReduceMax', ['x'], 'y')], /one prediction for each row/],
  [
    'NaN from sound cells',
    [node('Log', ['x'], 't'), weigh('t')],
    /gives (NaN|Infinity) for row 1 of data.csv/,
  ],
])('%s is refused', async (_, nodes, message) => {
  expect(await attrix('predict', ...flagsFor(onnxModel(3, nodes, WEIGHTS)))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test('NaN that appears only in mixed rows is refused', async () => {
  const model = onnxModel(3, [node('MatMul', ['x', 'w'], 't'), node('Sqrt', ['t'], 'y')], WEIGHTS);
  const { code, stderr } = await attrix(
    'explain',
    ...flagsFor(model, file('apart.csv', 'a,b,c\n1,0,0\n9,4,0\n')),
  );
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/NaN when row 0 of apart.csv is mixed with a background row/),
  ]);
});
