import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { contributes } from '../../../package.json';
import { distinctName } from '../../../src/extension/studies/distinct-name';
import { INPUTS } from '../../../src/extension/tools/input';
import { checkReach, findFile } from '../../../src/extension/tools/reach';
import { scratchFolder } from '../../support/cli';

const file = scratchFolder();
for (const folder of ['a', 'b', 'ab']) fs.mkdirSync(file(folder));
for (const name of ['a/t.csv', 'b/t.csv', 'ab/t.csv', 'b/m.py', 'b/m.onnx']) file(name, '');
const roots = ['a', 'b'].map((name) => ({ name, folder: file(name) }));
const reach = { roots, opened: [], isTrusted: true };

test('package.json declares the inputs that the tools check', () => {
  const declared = contributes.languageModelTools.map(({ name, inputSchema }) => [name, inputSchema]);
  const checked = Object.entries(INPUTS).map(([name, input]) => [
    name,
    { ...z.toJSONSchema(input), $schema: undefined },
  ]);
  expect(declared).toEqual(checked);
});

test('a path is looked for in every root, and must mean one file', () => {
  expect(
    ['m.onnx', 'a/t.csv', 'b\\t.csv', file('a/t.csv'), 'm.py:predict'].map((name) => findFile(name, reach)),
  ).toEqual(['b/m.onnx', 'a/t.csv', 'b/t.csv', 'a/t.csv', 'b/m.py:predict'].map((name) => file(name)));
  expect(() => findFile('t.csv', reach)).toThrow(`one of: ${file('a/t.csv')}, ${file('b/t.csv')}`);
  expect(() => findFile('none.csv', reach)).toThrow('has no file "none.csv"');
});

test('a file outside the workspace is refused, unless the user has opened it', () => {
  const other = file('ab/t.csv');
  fs.symlinkSync(other, file('a/link.csv'));
  expect(() => findFile('../ab/t.csv', reach)).toThrow('outside the workspace');
  expect(() => checkReach({ data: file('a/link.csv') }, reach)).toThrow('outside the workspace');
  expect(() => checkReach({ data: file('a/t.csv'), background: other }, reach)).toThrow(
    'outside the workspace',
  );
  expect(findFile(other, { ...reach, opened: [other] })).toBe(other);
});

test('a model in Python needs a trusted workspace, also if the user has opened it', () => {
  const study = { data: file('b/t.csv'), model: file('b/m.py:predict') };
  const untrusted = { roots, opened: [file('b/m.py')], isTrusted: false };
  expect(() => checkReach(study, untrusted)).toThrow('this workspace is not trusted');
  expect(() => checkReach(study, reach)).not.toThrow();
  expect(() => checkReach({ ...study, model: file('b/m.onnx') }, untrusted)).not.toThrow();
});

test('different tables get different titles, and a unique name stands alone', () => {
  const paths = fc
    .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 4 })
    .map((parts) => path.resolve('/', ...parts));
  fc.assert(
    fc.property(
      fc.uniqueArray(paths),
      (files) => new Set(files.map((name) => distinctName(name, files))).size === files.length,
    ),
    { seed: 1 },
  );
  expect(distinctName(file('a/t.csv'), [file('a/t.csv'), file('b/u.csv')])).toBe('t.csv');
});
