import path from 'node:path';
import { audit } from '../src/analyses/audit/audit';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { auditCase, type Case, hasError, isFound, warnsOfColumn } from './audit/cases';
import type { Figure } from './support/figure';
import { dataFile, type Folders, python } from './support/peers';

/** The checks were tuned on the earlier draws of these two suites, and on both other suites. */
const MIXED_DRAW = 5;
const PLAIN_DRAW = 3;

/** The trained models stay in out/bench/audit. */
async function suite(
  name: string,
  script: string,
  choice: string | number,
  folders: Folders,
): Promise<Figure[]> {
  const folder = path.join('out/bench/audit', String(choice));
  const cases = python<Case[]>(script, choice, path.dirname(dataFile(folders, 'adult.csv')), folder);
  const [missed, errors, warnings]: string[][] = [[], [], []];
  for (const own of cases) {
    const result = await auditCase(folder, own);
    console.error(`  ${own.name}: ${result.findings[0]?.id ?? 'no finding'}`);
    if (own.kind && !isFound(own, result)) missed.push(own.name);
    if (!own.kind && hasError(result)) errors.push(own.name);
    if (!own.kind && warnsOfColumn(result)) warnings.push(own.name);
  }
  const bugs = cases.filter(({ kind }) => kind).length;
  const controls = cases.length - bugs;
  const detail = (names: string[], count: number): string =>
    [`${names.length} of ${count}`, ...new Set(names)].join(', ');
  return [
    {
      name: `${name}: share of planted causes that come first`,
      value: 1 - missed.length / bugs,
      atLeast: 0.9,
      detail: `missed ${detail(missed, bugs)}`,
    },
    {
      name: `${name}: controls with an error`,
      value: errors.length,
      atMost: 0,
      detail: detail(errors, controls),
    },
    {
      name: `${name}: share of controls with a warning about a column`,
      value: warnings.length / controls,
      atMost: 0.2,
      detail: detail(warnings, controls),
    },
  ];
}

async function wholeOfAdult(folders: Folders): Promise<Figure[]> {
  const own = 'out/bench/audit/whole-adult';
  const data = dataFile(folders, 'adult.csv');
  python('audit_suite.py', 'whole-adult', path.dirname(data), own);
  const study = { model: path.join(own, 'model.onnx'), data, target: 'income', options: {} };
  const figures: Figure[] = [];
  for (const train of [undefined, data]) {
    const [start, used] = [performance.now(), process.cpuUsage()];
    await audit({ ...study, train }, new Loader(), UNWATCHED);
    figures.push({
      name: `seconds to audit adult.csv${train ? ', with as many training rows' : ''}`,
      value: (performance.now() - start) / 1000,
      atMost: 20,
      detail: `${(process.cpuUsage(used).user / 1e6).toFixed(1)} s of CPU`,
    });
  }
  return figures;
}

export async function run(folders: Folders): Promise<Figure[]> {
  return [
    ...(await wholeOfAdult(folders)),
    ...(await suite('mixed, a fresh draw', 'audit_mixed.py', MIXED_DRAW, folders)),
    ...(await suite('plain, a fresh draw', 'audit_plain.py', `plain-${PLAIN_DRAW}`, folders)),
    ...(await suite('public data, tuned on', 'audit_suite.py', 'public', folders)),
    ...(await suite('further data, tuned on', 'audit_suite.py', 'further', folders)),
  ];
}
