import { spawnSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { readGraphFile } from '../../../src/causal/graph-file';
import { readImage } from '../../../src/data/images/read-image';
import { readTable } from '../../../src/data/read-table';
import { openModel } from '../../../src/models/open';
import { readLabels } from '../../../src/models/pieces/side-files';
import { InputError } from '../../../src/protocol/errors';
import { LIMITS, pastLimit } from '../../../src/protocol/limits';
import { parseStudy } from '../../../src/protocol/study/study-file';
import { attrix, attrixJson, scratchFolder } from '../../support/cli';
import { node, onnxModel } from '../../support/onnx';
import { fixture } from './scratch';

const scratch = scratchFolder();
const upTo = (count) => [...Array(count).keys()];
const names = (prefix, count) =>
  upTo(count)
    .map((at) => prefix + at)
    .join(' ');
const nested = (open, close) => open.repeat(5000) + close.repeat(5000);
const XGBOOST = readFileSync('test/fixtures/native/xgboost-regression.json', 'utf8');
const xgboostWith = (key, count) =>
  XGBOOST.replaceAll(new RegExp(`"${key}":"\\d+"`, 'g'), `"${key}":"${count}"`);

function patched(file, patch): Buffer {
  const bytes = readFileSync(file);
  patch(bytes);
  return bytes;
}

/** Takes no room on the disk. */
function hollow(name, size): string {
  truncateSync(scratch(name, 'a'), size);
  return scratch(name);
}

/** One tree, which gives the first whole number that `x` does not exceed. */
function lightgbmChain(depth): string {
  const list = (item) => upTo(depth).map(item).join(' ');
  return (
    'tree\nversion=v4\nmax_feature_idx=0\nobjective=regression\nfeature_names=x\nTree=0\n' +
    `split_feature=${list(() => 0)}\nthreshold=${list(String)}\ndecision_type=${list(() => 2)}\n` +
    `left_child=${list((at) => ~at)}\nright_child=${list((at) => (at + 1 < depth ? at + 1 : ~depth))}\n` +
    `leaf_value=${list(String)} ${depth}\nend of trees\n`
  );
}

/** The same tree. With `loops`, its last branch leads back to the root. */
function onnxChain(depth, loops = false): Uint8Array {
  const ids = upTo(2 * depth + 1);
  const isBranch = (id) => id % 2 === 0 && id < 2 * depth;
  const leaves = ids.filter((id) => !isBranch(id));
  const next = (id) => (loops ? (id + 2) % (2 * depth) : id + 2);
  const attributes = {
    n_targets: 1n,
    nodes_treeids: ids.map(() => 0n),
    nodes_featureids: ids.map(() => 0n),
    nodes_nodeids: ids.map(BigInt),
    nodes_modes: ids.map((id) => (isBranch(id) ? 'BRANCH_LEQ' : 'LEAF')),
    nodes_values: ids.map((id) => id / 2),
    nodes_truenodeids: ids.map((id) => BigInt(isBranch(id) ? id + 1 : 0)),
    nodes_falsenodeids: ids.map((id) => BigInt(isBranch(id) ? next(id) : 0)),
    target_treeids: leaves.map(() => 0n),
    target_ids: leaves.map(() => 0n),
    target_nodeids: leaves.map(BigInt),
    target_weights: leaves.map((id) => id >> 1),
  };
  return onnxModel(1, [node('TreeEnsembleRegressor', ['x'], 'y', attributes)]);
}

const operators = (count) =>
  onnxModel(
    1,
    upTo(count).map((at) => node('Identity', [at ? `t${at}` : 'x'], at + 1 < count ? `t${at + 1}` : 'y')),
  );

const table = (name, content) => () => readTable(scratch(name, content()));
const model = (name, content) => () => openModel(scratch(name, content()));
const graph = (name, content) => () => readGraphFile(scratch(name, content()));
const wideImage = () =>
  patched('test/fixtures/pieces/formats/plain.png', (bytes) => bytes.writeUInt32BE(1e8, 16));
const fatWorkbook = () =>
  patched(fixture('people.xlsx'), (bytes) => bytes.writeUInt32LE(4e9, bytes.indexOf('PK\x01\x02') + 24));
const allPairs = (type) => `${type} { {${names('a', 400)}} -> {${names('b', 400)}} }`;

/** Where passing a limit takes long, the limit is lowered. */
const CASES: [limit: string, what: string, read: () => unknown, lowered?: number][] = [
  ['file', 'a table', () => readTable(hollow('huge.csv', 2 ** 31))],
  ['file', 'gzip', table('a.csv.gz', () => gzipSync('a\n'.repeat(1000))), 1000],
  ['workbook', 'a workbook', table('a.xlsx', fatWorkbook)],
  ['wholeText', 'a model', model('a.json', () => XGBOOST), 1000],
  ['document', 'a graph', () => readGraphFile(hollow('huge.dag', 1e9))],
  ['document', 'a study', () => parseStudy(' '.repeat(5e6 + 1), 'a.attrix.json')],
  ['line', 'CSV', table('a.csv', () => 'a'.repeat(17e6))],
  ['lines', 'CSV', table('a.csv', () => 'a\n1\n2\n3\n'), 3],
  ['lines', 'Parquet', () => readTable(fixture('people.parquet')), 3],
  ['columns', 'CSV', table('a.csv', () => 'a;'.repeat(100_001))],
  ['columns', 'JSON Lines', table('a.jsonl', () => '{"a":1,"b":2}\n{"c":3}'), 2],
  ['columns', 'XGBoost', model('a.json', () => xgboostWith('num_feature', 1e9))],
  ['columns', 'LightGBM', () => openModel('test/fixtures/native/lightgbm-dart.txt'), 2],
  ['cells', 'CSV', table('a.csv', () => names('c', 5000).replaceAll(' ', ',') + '\n'.repeat(100_002))],
  ['cells', 'Parquet', () => readTable(fixture('people.parquet')), 20],
  ['sheetCells', 'a workbook', () => readTable(fixture('far-cell.xlsx'))],
  ['levels', 'CSV', table('a.csv', () => 'a\nx\ny\nz\n'), 2],
  ['nesting', 'JSON Lines', table('a.jsonl', () => `{"a":${nested('[', ']')}}`)],
  ['nesting', 'a study', () => parseStudy(nested('[', ']'), 'a.attrix.json')],
  ['nesting', 'a graph', graph('a.dag', () => `dag ${nested('{', '}')}`)],
  ['nesting', 'DOT', graph('a.dot', () => `digraph ${nested('{', '}')}`)],
  ['nesting', 'a configuration', () => readLabels(scratch('config.json', nested('[', ']')), undefined)],
  ['outputs', 'XGBoost', model('a.json', () => xgboostWith('num_class', 1e9))],
  ['treeDepth', 'LightGBM', model('a.txt', () => lightgbmChain(2001))],
  ['treeDepth', 'ONNX', model('a.onnx', () => onnxChain(2001))],
  ['operatorDepth', 'ONNX', model('a.onnx', () => operators(2001))],
  ['graphNodes', 'a graph', graph('a.dag', () => `dag { ${names('a', 5001)} }`)],
  ['graphNodes', 'DOT', graph('a.dot', () => 'digraph { a b c }'), 2],
  ['graphEdges', 'a graph', graph('a.dag', () => allPairs('dag'))],
  ['graphEdges', 'DOT', graph('a.dot', () => allPairs('digraph'))],
  ['pixels', 'an image', () => readImage(scratch('a.png', wideImage()))],
];

test.each(CASES)('%s: %s past it is refused', async (limit, _what, read, lowered) => {
  const { most } = LIMITS[limit];
  LIMITS[limit].most = lowered ?? most;
  onTestFinished(() => void (LIMITS[limit].most = most));
  const reading = Promise.resolve().then(read);
  await expect(reading).rejects.toThrow(InputError);
  await expect(reading).rejects.toThrow(pastLimit(limit, ''));
});

test('every limit has a case here and its figure in the manual', () => {
  const page = readFileSync('docs/limits.md', 'utf8');
  for (const [name, { most, unit }] of Object.entries(LIMITS)) {
    expect(CASES.map(([limit]) => limit)).toContain(name);
    expect(page).toContain(`| \`${name}\` | ${most.toLocaleString('en-US')} ${unit} |`);
  }
});

const pair = ['--data', scratch('pair.csv', 'x\n0\n2000\n')];

test.each([
  ['deep.txt', () => lightgbmChain(2000)],
  ['deep.onnx', () => onnxChain(2000)],
  ['long.onnx', () => operators(2000)],
])('%s, just at its limit, is explained', async (name, content) => {
  const { rows } = await attrixJson('explain', '--model', scratch(name, content()), ...pair, '--rows', 1);
  expect(rows[0]).toMatchObject({ prediction: 2000, values: [1000] });
});

test.each([
  ['tree.onnx', () => onnxChain(3, true), /nodes of a tree form a cycle/],
  [
    'ring.onnx',
    () => onnxModel(1, [node('Identity', ['t'], 'y'), node('Identity', ['y'], 't')]),
    /operators form a cycle/,
  ],
  [
    'hollow.onnx',
    () => onnxModel(1, [node('Gather', ['w', 'x'], 'y')], { w: [[1e9, 1], [0]] }),
    /lacks the values/,
  ],
  ['wide.onnx', () => onnxModel(1e9, [node('Identity', ['x'], 'y')]), /takes more than 100,000 columns/],
  ['deep.ubj', () => `{i\x07learner{i\x01a${'['.repeat(5000)}`, /nested too deeply/],
  ['nulls.ubj', () => `{i\x07learner{i\x01a[${'[$Z#I\x10\x00'.repeat(5000)}`, /too many empty items/],
])('%s, which would take all time or memory, is refused', async (name, content, message) => {
  const { code, stderr } = await attrix('predict', '--model', scratch(name, content()), ...pair);
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
});

test.each([
  [
    'gzip',
    () => scratch('bomb.csv.gz', Buffer.concat(Array(520).fill(gzipSync(Buffer.alloc(1 << 22))))),
    'file',
  ],
  ['a far cell', () => fixture('far-cell.xlsx'), 'sheetCells'],
])('the command line refuses %s with little memory', (_what, data, limit) => {
  // The cap on the heap does not count buffers, so the process also tells its peak.
  const tell = scratch('peak.cjs', 'process.on("exit", () => console.log(process.resourceUsage().maxRSS));');
  const args = ['--max-old-space-size=150', '-r', tell, 'dist/cli.js', 'graph', 'learn', '--data', data()];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 });
  expect(stderr).toContain(pastLimit(limit, ''));
  expect(status).toBe(2);
  expect(parseInt(stdout)).toBeLessThan(400_000);
});
