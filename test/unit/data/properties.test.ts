import fc from 'fast-check';
import { expect, test } from 'vitest';
import { selectRows } from '../../../src/analyses/setup/selection';
import { parseGraph } from '../../../src/causal/text/parse';
import { parseLooseJson } from '../../../src/data/text/loose-json';
import { readCsv } from '../../../src/data/csv/read-csv';
import { readJsonl } from '../../../src/data/read-jsonl';
import { rowAtLine } from '../../../src/data/table';
import { parseUbjson } from '../../../src/models/xgboost/ubjson';
import { runs } from '../../support/fuzz';
import { cellsOf } from './scratch';

const LOCALES = ['en', 'en-IN', 'de', 'de-CH', 'fr', 'sv'];
const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', bar: '|', space: ' ' };

/** Numbers as ICU spells them, which knows nothing of our patterns. */
const savedNumbers = fc
  .record({
    thousandths: fc.array(fc.oneof(fc.integer({ min: -9999, max: 9999 }), fc.integer()), {
      minLength: 2,
      maxLength: 5,
    }),
    digits: fc.nat(4),
    useGrouping: fc.boolean(),
    locale: fc.constantFrom(...LOCALES),
    delimiter: fc.constantFrom(...Object.keys(DELIMITERS)),
  })
  .map(({ thousandths, digits, useGrouping, locale, delimiter }) => {
    const numbers = thousandths.map((whole) => whole / 10 ** digits);
    const format = new Intl.NumberFormat(locale, { useGrouping, minimumFractionDigits: digits });
    const sign = DELIMITERS[delimiter];
    const cells = numbers
      .map((value) => format.format(value))
      .map((cell) => (cell.includes(sign) ? `"${cell}"` : cell));
    const bytes = Buffer.from(`id${sign}x\n${cells.map((cell, row) => `r${row}${sign}${cell}\n`).join('')}`);
    return { numbers, bytes, delimiter, decimal: /^(de|fr|sv)$/.test(locale) ? 'comma' : 'point' };
  });

test('numbers of any locale are read exactly once the decimal mark is given', () => {
  const property = fc.property(savedNumbers, ({ numbers, bytes, delimiter, decimal }) => {
    const table = readCsv('data', bytes, { decimal, delimiter }, ',');
    expect([cellsOf(table).x, table.warnings]).toEqual([numbers, []]);
  });
  fc.assert(property, runs(100));
});

test('without it they are read exactly, stay text, or come with a warning', () => {
  const property = fc.property(savedNumbers, ({ numbers, bytes, delimiter }) => {
    const table = readCsv('data', bytes, delimiter === 'space' ? { delimiter } : {}, ',');
    if (table.columns[1].kind === 'category' || table.warnings.join().includes('--decimal')) return;
    expect(cellsOf(table).x).toEqual(numbers);
  });
  fc.assert(property, runs(200));
});

test('JSON Lines give back their cells and their lines', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\{}[:\n\u2028é', 'NaN') }).map((rest) => `t${rest}`);
  const row = fc.record(
    { 'a"{': text, 0: fc.integer(), x: fc.double({ noNaN: true, min: 1, max: 1e300 }) },
    { requiredKeys: ['x'] },
  );
  const property = fc.property(fc.array(fc.tuple(row, fc.nat(2)), { minLength: 1 }), (rows) => {
    const lines = rows.flatMap(([cells, blanks]) => [...Array(blanks).fill(''), JSON.stringify(cells)]);
    const table = readJsonl('data', Buffer.from(lines.join('\r\n')), {});
    const keys = [...new Set(rows.flatMap(([cells]) => Object.keys(cells)))];
    expect(cellsOf(table)).toEqual(
      Object.fromEntries(keys.map((key) => [key, rows.map(([cells]) => cells[key] ?? null)])),
    );
    expect(lines.flatMap((line, at) => (line ? rowAtLine(table, at) : []))).toEqual([...rows.keys()]);
  });
  fc.assert(property, runs(100));
});

test("Python's bare numbers are mended outside strings only", () => {
  const text = fc.string({ unit: fc.constantFrom('NaN', 'Infinity', '"', '\\', ' ') });
  const property = fc.property(text, (text) => {
    const quoted = JSON.stringify(text);
    expect(parseLooseJson(`[${quoted},NaN,-Infinity,${quoted}]`)).toEqual([text, null, -Infinity, text]);
  });
  fc.assert(property, runs(100));
});

function ubjson(value, isCounted): Buffer {
  const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
  const packed = (size, write) => {
    const bytes = Buffer.alloc(size);
    write(bytes);
    return bytes;
  };
  const length = (count) =>
    join(
      'l',
      packed(4, (bytes) => bytes.writeInt32BE(count)),
    );
  const text = (string) => join(length(Buffer.byteLength(string)), string);
  if (value === null || typeof value === 'boolean')
    return join({ null: 'Z', true: 'T', false: 'F' }[String(value)]);
  if (typeof value === 'number')
    return join(
      'D',
      packed(8, (bytes) => bytes.writeDoubleBE(value)),
    );
  if (typeof value === 'string') return join('S', text(value));
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const items = Object.entries(value).map(([key, item]) =>
    join(open === '{' ? text(key) : '', ubjson(item, isCounted)),
  );
  return isCounted ? join(open, '#', length(items.length), ...items) : join(open, ...items, close);
}

test('UBJSON gives what the same document in JSON gives', () => {
  const property = fc.property(fc.jsonValue({ maxDepth: 3 }), fc.boolean(), (value, isCounted) => {
    expect(JSON.stringify(parseUbjson(ubjson(value, isCounted)))).toBe(JSON.stringify(value));
  });
  fc.assert(property, runs(100));
});

test('row ranges name their rows in order, once each', () => {
  const property = fc.property(fc.array(fc.tuple(fc.nat(20), fc.nat(9)), { minLength: 1 }), (spans) => {
    const list = spans.map(([first, more]) => (more ? `${first} - ${first + more}` : first)).join(', ');
    const rows = spans.flatMap(([first, more]) => Array.from({ length: more + 1 }, (_, at) => first + at));
    expect(selectRows(list, { name: 'data', rowCount: 30 })).toEqual(
      rows.filter((row, at) => rows.indexOf(row) === at),
    );
  });
  fc.assert(property, runs(100));
});

test('graph text has an error exactly when some node reaches itself', () => {
  const property = fc.property(fc.array(fc.tuple(fc.nat(7), fc.nat(7))), (arrows) => {
    let paths = arrows.map(([, to]) => to);
    // Only a cycle allows a walk of more arrows than there are nodes.
    for (let step = 0; step < 8; step++)
      paths = arrows.filter(([from]) => paths.includes(from)).map(([, to]) => to);
    const { problems } = parseGraph(`dag { ${arrows.map(([from, to]) => `n${from} -> n${to}`).join('\n')} }`);
    expect(problems.length > 0).toBe(paths.length > 0);
  });
  fc.assert(property, runs(200));
});
