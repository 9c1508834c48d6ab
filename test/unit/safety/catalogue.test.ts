/** Runs every command on a table whose names and cells are made to act on a terminal or a spreadsheet. */
import dns from 'node:dns';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import Papa from 'papaparse';
import { expect, onTestFinished, test } from 'vitest';
import { ANALYSES } from '../../../src/analyses/catalog';
import { forTerminal } from '../../../src/cli/terminal';
import { Random } from '../../../src/math/random';
import { attrix, scratchFolder } from '../../support/cli';
import { openSockets, recordNetwork } from '../../support/network.mjs';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const NAMES = ['=1+1', '\x1b[31mred\x9b2J\u202e', 'two\n::error::lines'];
// eslint-disable-next-line no-control-regex
const ACTS_ON_TERMINAL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]|^\s*::error::/m;

function table(name, seed, extras = {}) {
  const random = new Random(seed);
  const rows = Array.from({ length: 64 }, (_, row) => {
    const cells = NAMES.map(() => +random.normal().toFixed(2));
    const label = +(cells[0] - cells[1] + random.normal() / 2 > 0);
    return [...cells, label, ...Object.values(extras).map((cell) => cell(row, cells))];
  });
  return file(name, Papa.unparse([[...NAMES, 'label', ...Object.keys(extras)], ...rows]));
}

const [data, other] = [table('data.csv', 1), table('other.csv', 2)];
const sites = table('sites.csv', 3, { site: (row) => `@${NAMES[row % 3]}` });
const votes = table('votes.csv', 4, { '+a': (_, [a]) => +(a > 0), '-b': (_, [, b]) => +(b < 0) });
const nodes = [node('MatMul', ['x', 'w'], 'sum'), node('Sigmoid', ['sum'], 'y')];
const model = file(
  'model.onnx',
  onnxModel(3, nodes, {
    w: [
      [3, 1],
      [2, -2, 0.5],
    ],
  }),
);
const graph = ['--graph', file('a.dag', `dag { "${NAMES[0]}" -> label  "${NAMES[1]}" -> label }`)];

const MODEL = ['--model', model, '--data', data, '--target', 'label'];
const SMALL = [...MODEL, '--background-size', 8];
const ROW = [...SMALL, '--rows', 0];
const BRIEF = ['--epochs', 1];
const valued = (training) => ['--data', training, '--validation', other, '--target', 'label'];

const FLAGS = {
  audit: [...MODEL, '--train', other],
  predict: MODEL,
  explain: ROW,
  stability: ROW,
  faithfulness: ROW,
  trust: [...ROW, '--budget', 500],
  interactions: ROW,
  importance: [...SMALL, '--budget', 5000],
  drift: [...MODEL, '--new', other],
  'what-if': [...ROW, '--set', `${NAMES[1]}=0`],
  counterfactuals: [...MODEL, '--rows', 0, '--budget', 500],
  dependence: [...MODEL, '--feature', NAMES[2]],
  compare: [...SMALL, '--cohort', 'label > 0'],
  'value rows': valued(data),
  'value rules': [...valued(votes), '--votes', '+a,-b'],
  'value clients': [...valued(sites), '--client', 'site'],
  'train surrogate': [...SMALL, ...BRIEF],
  'train fastshap': [...SMALL, ...BRIEF],
  inclusion: [...SMALL, ...BRIEF, '--inclusion-rows', 10],
  'train fastshap-kl': [...SMALL, ...BRIEF],
  'train harsanyinet': [...ROW, ...BRIEF, '--blocks', 1, '--units', 4],
  spectrum: ROW,
  'train gp': [...ROW, '--inducing-points', 10],
  acquire: [...SMALL, ...BRIEF, '--rows', '0-9', '--policy', 'mlp'],
  report: ROW,
  games: [...ROW, ...graph, ...BRIEF, '--budget', 500],
  significance: SMALL,
  groups: MODEL,
  'graph learn': ['--data', data],
  'graph check': ['--data', data, ...graph],
};

/** The attempts to reach the network until the test ends, and the sockets that were seen to open. */
function watchNetwork() {
  const [seen, before] = [new Set(), openSockets()];
  const look = () => openSockets().forEach((socket) => before.includes(socket) || seen.add(socket));
  const timer = setInterval(look, 10);
  onTestFinished(() => clearInterval(timer));
  onTestFinished(recordNetwork((name) => seen.add(name)));
  return () => (look(), [...seen]);
}

test('the recorder notices a request, a look-up and a fetch, and lets none out', () => {
  const attempts = watchNetwork();
  for (const attempt of [
    () => http.get('http://127.0.0.1:0'),
    () => dns.lookup('localhost'),
    () => fetch('data:,'),
  ])
    expect(attempt).toThrow(/The test refuses/);
  expect(attempts()).toEqual(['connect', 'lookup', 'fetch']);
});

test.each(Object.keys(ANALYSES))(
  '%s opens no connection, and keeps names and cells as text',
  async (name) => {
    const attempts = watchNetwork();
    // One run gives all three forms.
    const analysis = ANALYSES[name];
    const { run } = analysis;
    let text;
    analysis.run = async (...values) => {
      const report = await run(...values);
      text = report.text();
      return report;
    };
    onTestFinished(() => void (analysis.run = run));
    const out = file(`${name}.csv`);
    const { code, stdout, stderr } = await attrix(...name.split(' '), ...FLAGS[name], '--json', '--out', out);
    expect(code, stderr).toBe(0);
    expect(attempts()).toEqual([]);
    for (const printed of [stdout, stderr, forTerminal(text)]) expect(printed).not.toMatch(ACTS_ON_TERMINAL);
    const cells = Papa.parse(readFileSync(out, 'utf8'), { delimiter: ',' }).data.flat();
    expect(cells.filter((cell) => /^[=+\-@]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
  },
);

test.each([
  ['a result', ['explain', ...ROW], 'stdout'],
  ['an error', ['predict', ...MODEL, '--features', 'absent'], 'stderr'],
])('%s names columns without acting on the terminal', async (_, flags, stream) => {
  const printed = (await attrix(...flags))[stream];
  expect(printed).toContain('[31mred');
  expect(printed).not.toMatch(ACTS_ON_TERMINAL);
});
