import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { explainBatch } from '../../../src/analyses/batch/explain-batch';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { saveReport } from '../../../src/analyses/output/save';
import { attrix, attrixJson, fixture, scratchFolder } from '../../support/cli';
import { node, onnxModel } from '../../support/onnx';

const file = scratchFolder();
const network = fixture('mlp-binary');

let made = 0;
function freshOut(name = 'values.json') {
  mkdirSync(file(`run-${++made}`));
  return file(`run-${made}/${name}`);
}

const filesBeside = (out) => readdirSync(path.dirname(out));

function journalOf(out) {
  const folder = `${out}.attrix-partial`;
  const [name] = existsSync(folder) ? readdirSync(folder) : [];
  return name && path.join(folder, name);
}

test('a run that is killed goes on where it stopped, and leaves only the file of an unbroken one', async () => {
  // The process kills itself on writing its fourth row, so the test does not depend on who is quicker.
  const trap = file(
    'trap.cjs',
    `const fs = require('node:fs'), append = fs.appendFileSync;
    let lines = 0;
    fs.appendFileSync = (file, text) => {
      append(file, ++lines < 5 ? text : text.slice(0, 200));
      if (lines === 5) process.kill(process.pid, 'SIGKILL');
    };`,
  );
  const flags = ['explain', ...network.flags, '--rows', '0-7', '--budget', '300', '--out'];
  const [out, unbroken] = [freshOut('values.parquet'), freshOut('values.parquet')];
  writeFileSync(out, 'an earlier result');
  await once(spawn(process.execPath, ['--require', trap, 'dist/cli.js', ...flags, out]), 'exit');
  expect(readFileSync(out, 'utf8')).toBe('an earlier result');

  expect((await attrix(...flags, out)).stderr).toContain('Resuming after 3 finished rows.');
  await attrix(...flags, unbroken);
  expect(readFileSync(out)).toEqual(readFileSync(unbroken));
  expect([filesBeside(out), filesBeside(unbroken)]).toEqual([['values.parquet'], ['values.parquet']]);
});

describe('an unfinished run', () => {
  const OPTIONS = { rows: '0-5', budget: 130 };
  const sources = { model: network.file('model.onnx'), data: network.file('data.csv'), target: 'target' };
  const unbroken = () =>
    attrixJson('explain', ...network.flags, '--rows', OPTIONS.rows, '--budget', OPTIONS.budget);

  /** Counts the stretches that it works out, and fails after `most` of them. */
  async function run(out, { most = Infinity, study = { ...sources, options: OPTIONS } } = {}) {
    const seen = { stretches: 0, told: [] };
    const progress = () => {
      if (++seen.stretches === most) throw new Error('Interrupted.');
    };
    const batch = { out, tell: (text) => seen.told.push(text) };
    const report = await explainBatch(study, new Loader(), { ...UNWATCHED, progress }, batch);
    await saveReport(report, out, '.parquet');
    report.scratch.close(true);
    expect(filesBeside(out)).toEqual([path.basename(out)]);
    return { ...seen, result: JSON.parse(readFileSync(out, 'utf8')) };
  }

  async function interrupted(settings = {}) {
    const out = freshOut();
    await expect(run(out, { most: 4, ...settings })).rejects.toThrow('Interrupted.');
    return out;
  }

  const editLines = (out, edit) =>
    writeFileSync(journalOf(out), edit(readFileSync(journalOf(out), 'utf8').split('\n')).join('\n'));

  test('is not worked out again, however often it is interrupted', async () => {
    const out = await interrupted();
    await expect(run(out, { most: 1 })).rejects.toThrow();
    expect(await run(out)).toEqual({
      stretches: 1,
      told: ['Resuming after 5 finished rows.'],
      result: await unbroken(),
    });
  });

  test('that was stopped while saving has only that left to do', async () => {
    const out = await interrupted({ most: 6 });
    writeFileSync(path.join(`${out}.attrix-partial`, '.attrix-half-written.tmp'), '{"analysis"');
    expect(await run(out)).toMatchObject({ stretches: 0, result: await unbroken() });
  });

  test('of a tree model resumes after whole chunks', async () => {
    const study = {
      model: 'media/sample/model.onnx',
      data: 'media/sample/loans.csv',
      options: { rows: '0-99' },
    };
    const { told, result } = await run(await interrupted({ most: 1, study }), { study });
    expect(told).toEqual(['Resuming after 64 finished rows.']);
    expect(result).toEqual(
      await attrixJson('explain', '--model', study.model, '--data', study.data, '--rows', '0-99'),
    );
  });

  test.each([
    ['a changed digit', 2, (lines) => lines.with(3, lines[3].replace('"prediction":0.', '"prediction":1.'))],
    ['a lost line', 1, (lines) => lines.toSpliced(2, 1)],
    ['a damaged head', 0, (lines) => lines.with(0, '\0\0\0')],
  ])('is used only up to %s', async (_, kept, edit) => {
    const out = await interrupted();
    editLines(out, edit);
    const { stretches, told, result } = await run(out);
    expect(told[0]).toContain(`damaged after ${kept} row`);
    expect([stretches, result]).toEqual([6 - kept, await unbroken()]);
  });

  const otherData = () => file('other.csv', readFileSync(sources.data, 'utf8').replace('13.0', '14.0'));
  test.each([
    ['seed', () => ({ ...sources, options: { ...OPTIONS, seed: 1 } })],
    ['data', () => ({ ...sources, data: otherData(), options: OPTIONS })],
  ])('with another %s is set aside', async (key, study) => {
    expect(await run(await interrupted({ study: study() }))).toEqual({
      stretches: 6,
      told: [`Starting afresh: an unfinished earlier run differs in "${key}".`],
      result: await unbroken(),
    });
  });

  test('may be taken over while it is still alive', async () => {
    const out = freshOut();
    const study = { ...sources, options: OPTIONS };
    const first = await explainBatch(study, new Loader(), UNWATCHED, { out, tell: () => undefined });
    const { stretches, result } = await run(out);
    expect([stretches, result]).toEqual([0, await unbroken()]);
    expect(JSON.parse([...first.json()].join(''))).toEqual(result);
    await saveReport(first, out);
    first.scratch.close(true);
    expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual(result);
    expect(filesBeside(out)).toEqual([path.basename(out)]);
  });
});

test('a run that fails before any row leaves nothing', async () => {
  const out = freshOut();
  expect(
    (await attrix('explain', ...network.flags, '--method', 'exact', '--budget', 40, '--out', out)).code,
  ).toBe(2);
  expect(filesBeside(out)).toEqual([]);
});

describe("where the reading of a model's terms fails", () => {
  // In single precision, a huge first column swallows the second.
  const nodes = [
    node('MatMul', ['x', 'second'], 'small'),
    node('MatMul', ['x', 'first'], 'big'),
    node('Add', ['small', 'big'], 'both'),
    node('Sub', ['both', 'big'], 'y'),
  ];
  const weights = (...values) => [[2, 1], values];
  const flags = [
    ...[
      'explain',
      '--model',
      file('fragile.onnx', onnxModel(2, nodes, { first: weights(1, 0), second: weights(0, 1) })),
    ],
    ...['--data', file('late.csv', `a,b\n${'0,2\n'.repeat(69)}1e9,2\n`)],
    ...['--background', file('small.csv', 'a,b\n1,2\n2,1\n')],
  ];

  test('on a late row, a file gets the black box for all rows, and a shard says what to do', async () => {
    const out = freshOut();
    await attrix(...flags, '--out', out);
    const single = await attrixJson(...flags);
    expect(single.warnings.join()).toContain('stepped aside');
    expect([JSON.parse(readFileSync(out, 'utf8')), filesBeside(out)]).toEqual([single, ['values.json']]);
    expect(await attrix(...flags, '--shard', '1/2')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Run every shard with --method sampled'),
    });
  });

  test('on an early row, every shard steps aside', async () => {
    const outs = [freshOut(), freshOut()];
    for (const [index, out] of outs.entries())
      await attrix(...flags, '--rows', '0,69', '--shard', `${index}/2`, '--out', out);
    const merged = await attrixJson('merge', ...outs);
    expect(merged).toEqual(await attrixJson(...flags, '--rows', '0,69'));
    expect(merged.method).toBe('exact');
  });
});
