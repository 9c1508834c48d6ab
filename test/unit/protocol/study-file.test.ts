import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatStudy, parseStudy } from '../../../src/protocol/study/study-file';

const FILE = path.resolve('project/studies/a.attrix.json');
const beside = (name) => path.resolve('project/studies', name);
const MINIMAL = { schemaVersion: 1, model: 'm.onnx', data: 'd.csv' };

// Together the fixtures set every key of their version. They are never edited: users' files are not either.
test('a study of version 1 opens whole', () => {
  const text = readFileSync('test/fixtures/studies/version-1.attrix.json', 'utf8');
  const files = {
    model: beside('../m.onnx'),
    data: beside('d.csv'),
    background: beside('sub/b.csv'),
    graph: beside('g.dag'),
  };
  expect(parseStudy(text, FILE)).toEqual({ ...JSON.parse(text), ...files, schemaVersion: undefined });
});

test('a study of version 1 with no model, for the analyses of whole tables, opens whole', () => {
  const text = readFileSync('test/fixtures/studies/version-1-analyses.attrix.json', 'utf8');
  const { options, clientModels, ...files } = { ...JSON.parse(text), schemaVersion: undefined };
  const paths = Object.entries(files).map(([key, name]) => [key, name && beside(name)]);
  const study = parseStudy(text, FILE);
  expect(study).toEqual({ ...Object.fromEntries(paths), clientModels: clientModels.map(beside), options });
  expect(JSON.parse(formatStudy(study, FILE))).toEqual(JSON.parse(text));
});

test('a study of version 1 for learned explainers, images and text opens whole', () => {
  const text = readFileSync('test/fixtures/studies/version-1-learned.attrix.json', 'utf8');
  const stored = JSON.parse(text);
  const paths = ['model', 'data', 'attributions', 'trainImages'].map((key) => [key, beside(stored[key])]);
  const study = parseStudy(text, FILE);
  expect(study).toEqual({ ...stored, ...Object.fromEntries(paths), schemaVersion: undefined });
  expect(JSON.parse(formatStudy(study, FILE))).toEqual(stored);
});

test('a byte-order mark and Windows paths are read', () => {
  expect(parseStudy(`\uFEFF${JSON.stringify({ ...MINIMAL, data: 'sub\\d.csv' })}`, FILE).data).toBe(
    beside('sub/d.csv'),
  );
});

test('what is saved is read back, over any earlier content', () => {
  const name = fc.string({ minLength: 1 }).filter((text) => text !== '__proto__');
  const study = fc.record(
    {
      model: fc.constant(beside('../m.onnx')),
      data: fc.constantFrom(beside('d.csv'), beside('a b/é.csv')),
      target: name,
      mapping: fc.dictionary(name, name),
      options: fc.record({ seed: fc.nat(), class: name }, { requiredKeys: [] }),
    },
    { requiredKeys: ['model', 'data', 'options'] },
  );
  const property = fc.property(study, study, (before, after) => {
    expect(parseStudy(formatStudy(after, FILE, formatStudy(before, FILE)), FILE)).toEqual(after);
  });
  fc.assert(property, { seed: 1 });
});

test('saving keeps comments and writes relative paths', () => {
  const present =
    '{\n  // Checked in May.\n  "schemaVersion": 1,\n  "model": "m.onnx",\n  "data": "d.csv"\n}\n';
  const saved = formatStudy({ ...parseStudy(present, FILE), data: beside('../new.csv') }, FILE, present);
  expect(saved).toBe(present.replace('d.csv', '../new.csv'));
});

test.each([
  ['{\n"model" "x"}', /not valid JSON: colon expected on line 2/],
  ['[]', /must be an object/],
  [{ ...MINIMAL, schemaVersion: 2 }, /newer than this Attrix/],
  [{ ...MINIMAL, data: undefined }, /"data" in a.attrix.json is missing/],
  [{ ...MINIMAL, options: { sead: 1 } }, /unknown key "sead". Choose among .*"seed"/],
  [{ ...MINIMAL, options: { seed: 0.5 } }, /"options.seed" in a.attrix.json must be a whole number/],
])('%j is refused', (content, message) => {
  expect(() => parseStudy(typeof content === 'string' ? content : JSON.stringify(content), FILE)).toThrow(
    message,
  );
});

test('a list that is too long is refused by its length', () => {
  const text = JSON.stringify({ schemaVersion: 1, data: 'a.png', imageMean: [1, 2, 3, 4] });
  expect(() => parseStudy(text, 'a.attrix.json')).toThrow('must have at most 3 entries, not 4.');
});

test('of two equal keys the last counts, and such a file is not saved over', () => {
  const text = '{"schemaVersion": 1, "data": "a.csv", "target": "first",\n"target": "last"}';
  const study = parseStudy(text, FILE);
  expect(study.target).toBe('last');
  expect(() => formatStudy({ ...study, target: 'new' }, FILE, text)).toThrow('"target" again on line 2');
});
