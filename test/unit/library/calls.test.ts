import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { ANALYSES } from '../../../src/analyses/catalog';
import { exportName } from '../../../src/library/declarations';
import { attrixJson, SAMPLE, scratchFolder } from '../../support/cli';

const library = createRequire(import.meta.url)('../../../dist/library.js');
const file = scratchFolder();
const sample = { model: SAMPLE[1], data: SAMPLE[3] };
const endless = { ...sample, method: 'sampled', tolerance: 0 };

test('every command is exported, and nothing else', () => {
  const names = [...Object.keys(ANALYSES).map(exportName), 'merge', 'InputError'];
  expect(Object.keys(library).sort()).toEqual(names.sort());
});

test('fields override a study, reach the command unchanged, and the result is saved too', async () => {
  const [model, data] = [sample.model, sample.data].map((name) => fs.realpathSync(name));
  const stored = { schemaVersion: 1, model, data, options: { rows: '5', class: 'repaid' } };
  const study = file('a.attrix.json', JSON.stringify(stored));
  const groups = { 'a,b=c': ['income', 'savings'] };
  const result = await library.explain(
    { study, rows: '1', groups, seed: undefined },
    { out: file('a.json') },
  );
  const same = file('b.attrix.json', JSON.stringify({ ...stored, groups }));
  expect(result).toEqual(await attrixJson('explain', same, '--rows', '1'));
  expect(JSON.parse(fs.readFileSync(file('a.json'), 'utf8'))).toEqual(result);
});

test('bad input is an InputError that names the field', async () => {
  const failure = await library.predict({ ...sample, row: 1 }).catch((error) => error);
  expect(failure).toBeInstanceOf(library.InputError);
  expect(failure.message).toMatch(/^predict has no field "row". Choose among .*"rows"/);
  await expect(library.predict()).rejects.toThrow('predict takes an object');
  await expect(library.predict(sample, { rows: '1' })).rejects.toThrow('There is no run option "rows"');
});

test('a signal stops a command that is under way, or one that has not begun', async () => {
  const controller = new AbortController();
  const seen = [];
  const onProgress = (progress) => {
    seen.push(progress);
    controller.abort('enough');
  };
  await expect(library.explain(endless, { signal: controller.signal, onProgress })).rejects.toBe('enough');
  expect(seen).toEqual([{ done: expect.any(Number), total: 1000 }]);
  await expect(library.explain(endless, { signal: controller.signal })).rejects.toBe('enough');
});
