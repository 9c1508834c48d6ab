import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Options, Study } from '../../src/protocol/options/options';
import type { RequestName } from '../../src/protocol/messages/requests';
import { dataFile, type Folders, modelFolder } from '../support/peers';

/** One thing that a view can ask of the worker. */
export interface EditorJob {
  title: string;
  name: RequestName;
  study: Study;
  wish?: unknown;
  /** Its estimates tighten as it runs, so the first is due early. */
  isSampled: boolean;
}

export const ADULT_GRAPH =
  'dag { age -> education; age -> "marital-status"; sex -> relationship; education -> "education-num"; ' +
  'education -> occupation; "marital-status" -> relationship; occupation -> "hours-per-week" }';

/** All of Adult under a one-hot pipeline. On the probability scale, its trees are a black box. */
export function adultStudy(folders: Folders, options: Options = {}): Study {
  return {
    model: path.resolve(modelFolder(folders, 'adult-lightgbm', 'adult.csv'), 'model.onnx'),
    data: path.resolve(dataFile(folders, 'adult.csv')),
    target: 'income',
    options: { scale: 'output', ...options },
  };
}

/** The file's rows from `start` on, over and over, until there are `count`. */
export function writeRows(source: string, file: string, count: number, start = 0): string {
  const [header, ...lines] = readFileSync(source, 'utf8').trimEnd().split('\n');
  const rows = Array.from({ length: count }, (_, at) => lines[(start + at) % lines.length]);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, [header, ...rows, ''].join('\n'));
  return path.resolve(file);
}

/** A copy of some of Adult with the votes of labelling rules, each of which looks for one word. */
function withVotes(file: string): string {
  const rules = { Masters: '>50K', 'Exec-managerial': '>50K', 'Own-child': '<=50K', Divorced: '<=50K' };
  const [header, ...lines] = readFileSync(file, 'utf8').trimEnd().split('\n');
  const names = Object.keys(rules).map((word) => `lf-${word}`);
  const voted = lines.map((line) =>
    [line, ...Object.entries(rules).map(([word, label]) => (line.includes(word) ? label : ''))].join(),
  );
  const copy = file.replace(/\.csv$/, '-votes.csv');
  writeFileSync(copy, [[header, ...names].join(), ...voted, ''].join('\n'));
  return copy;
}

export function editorJobs(folders: Folders): EditorJob[] {
  const adult = (options?: Options): Study => adultStudy(folders, options);
  const causal = (options: Options): Study => ({
    ...adult(options),
    graph: 'adult.dag',
    graphText: ADULT_GRAPH,
  });
  const half = (name: string, start: number): string =>
    writeRows(adult().data, `out/bench/editor/${name}.csv`, 16_000, start);
  const [old, fresh] = [half('old', 0), half('new', 16_000)];
  const image = (file: string): string => path.resolve('test/fixtures/pieces/corner', file);
  const train = { ticket: '1' };
  // Epochs are all alike, and what follows them is to be watched too.
  const learner = adult({ epochs: 1 });

  const sampled: [string, RequestName, Study, unknown?][] = [
    ...(
      ['sampled', 'kernel', 'permutation', 'lime', 'glime-gaussian', 'banzhaf', 'dynamic-banzhaf'] as const
    ).map((method): [string, RequestName, Study] => [method, 'row', adult({ method })]),
    ['conditional game', 'row', adult({ game: 'conditional' })],
    ['causal game', 'row', causal({ game: 'causal' })],
    ['asymmetric values', 'row', causal({ game: 'conditional', asymmetric: true })],
    ['do game', 'row', causal({ game: 'do' })],
    ['interactions', 'interactions', adult()],
    ['stability', 'trust', adult()],
    ['many rows', 'manyRows', adult()],
    ['games', 'games', causal({})],
    ['comparison', 'comparison', { ...adult(), data: old, new: fresh }, { between: 'files' }],
    ['SAGE', 'importance', adult(), ['sage']],
    ['conditional SAGE', 'importance', adult(), ['conditional-sage']],
    ['permutation importance', 'importance', adult(), ['permutation']],
    ['image', 'pieces', { model: image('model.onnx'), data: image('patched.png'), options: {} }],
  ];
  const others: typeof sampled = [
    ['many rows of trees', 'manyRows', adult({ scale: 'logit', rows: 'all' })],
    ['predictions', 'page', adult()],
    ['groups', 'groups', adult()],
    ['significance', 'significance', adult({ scale: 'logit' })],
    ['audit', 'audit', { ...adult(), data: fresh, train: old }],
    ['Sobol-MDA', 'importance', adult(), ['sobol-mda']],
    ['warm start', 'importance', adult(), ['warm-start']],
    ['drift', 'drift', { ...causal({}), data: old, new: fresh }],
    ['counterfactuals', 'counterfactuals', adult()],
    ['partial dependence', 'dependence', adult()],
    ['row values', 'rowValues', { ...adult(), data: old, validation: fresh }],
    [
      'sampled row values',
      'rowValues',
      { ...adult({ valueMethod: 'truncated' }), data: old, validation: fresh },
    ],
    ['rule values', 'ruleValues', { ...adult({ votes: ['lf*'] }), data: withVotes(old), validation: fresh }],
    ['client values', 'clientValues', { ...adult({ client: 'race' }), data: old, validation: fresh }],
    ['FastSHAP', 'fastshap', learner, train],
    ['label leakage', 'inclusion', learner, train],
    ['HarsanyiNet', 'harsanyi', learner, train],
    ['Gaussian process', 'gp', adult(), train],
    ['acquisition', 'acquisition', learner, train],
    ['learning a graph', 'learnGraph', adult()],
    ['checking a graph', 'checkGraph', causal({})],
  ];
  return [...sampled, ...others].map(([title, name, study, wish], at) => ({
    title,
    name,
    study,
    wish,
    isSampled: at < sampled.length,
  }));
}
