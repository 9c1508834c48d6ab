import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutOf } from '../../../src/analyses/setup/layout';
import { Loader } from '../../../src/analyses/setup/loader';
import { cellSpans } from '../../../src/protocol/layout';
import { scratchFolder } from '../../support/cli';
import { fixture } from '../data/scratch';

const scratch = scratchFolder()('.');

let count = 0;
function save(content) {
  const file = join(scratch, `${count++}.csv`);
  writeFileSync(file, content);
  return file;
}

/** What an editor would show as selected. */
function cut(lines, { start, end }) {
  const chosen = lines.slice(start.line, end.line + 1).join('\n');
  return chosen.slice(start.character, chosen.length - lines[end.line].length + end.character);
}

/** Each column's header cell, and its cell in the last of two rows. */
async function marked(text, encoding: BufferEncoding = 'utf8') {
  const lines = text.replace(/^\ufeff/, '').split(/\r\n?|\n/);
  const { header, rows } = await layoutOf(
    { file: save(Buffer.from(text, encoding)), rows: [1] },
    new Loader(),
  );
  const [{ line, nextLine }] = rows;
  const spans = cellSpans(lines.slice(line, nextLine).join('\r\n'), header!.delimiter, line);
  return Object.fromEntries(
    header!.cells.map(({ column, span }, at) => [column, [span && cut(lines, span), cut(lines, spans[at])]]),
  );
}

const PLAIN = { age: ['age', '41'], town: ['town', 'Köln'] };

test.each([
  ['commas', 'age,town\n30,Bonn\n41,Köln\n'],
  ['a byte-order mark and CRLF', '\ufeffage,town\r\n30,Bonn\r\n41,Köln\r\n'],
  ['tabs and no last line break', 'age\ttown\n30\tBonn\n41\tKöln'],
  ['a declared delimiter', 'sep=;\nage;town\n30;Bonn\n41;Köln\n'],
  ['a title and blank lines', 'People\n\nage|town\n30|Bonn\n\n41|Köln\n\n'],
  ['padding', 'age , town\n 30 , Bonn\n 41 , Köln  \n'],
  ['a delimiter after every row', 'age,town\n30,Bonn,\n41,Köln,\n'],
])('cells are found in a file with %s', async (_, text) => expect(await marked(text)).toEqual(PLAIN));

test('cells are found in UTF-16 and in a legacy code page', async () => {
  expect(await marked('\ufeffage,town\n30,Bonn\n41,Köln\n', 'utf16le')).toEqual(PLAIN);
  expect(await marked('age,town\n30,Bonn\n41,Köln\n', 'latin1')).toEqual(PLAIN);
});

test('quoted cells keep their delimiters, quotes and line breaks', async () => {
  expect(await marked('"a\nb", "c,d",e\n1,"x\ny",2\n"say ""😀""\nthere",5" disk,\n')).toEqual({
    'a\nb': ['"a\nb"', '"say ""😀""\nthere"'],
    'c,d': ['"c,d"', '5" disk'],
    e: ['e', ''],
  });
});

test("R's row names have no header cell, and shift none of the others", async () => {
  expect(await marked('age,town\nr1,30,Bonn\nr2,41,Köln\n')).toEqual({
    'Unnamed: 0': [undefined, 'r2'],
    ...PLAIN,
  });
});

test('the spans of any written record hold what was written', () => {
  const cell = fc.string({ unit: fc.constantFrom('a', '"', ',', ';', '\n', ' ', 'é'), maxLength: 6 });
  const write = (text) => (/[",;\n ]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1 }), fc.constantFrom(',', ';', '\t'), (cells, delimiter) => {
      const text = `${cells.map(write).join(delimiter)}\nnext`;
      const spans = cellSpans(text, delimiter, 0);
      expect(spans.map((span) => cut(text.split('\n'), span))).toEqual(cells.map(write));
    }),
    { seed: 0 },
  );
});

test('the header of a long file is found without reading the rest', async () => {
  const file = save(`age,town\n${'30,Bonn\n'.repeat(50_000)}a,broken,row\n`);
  expect((await layoutOf({ file }, new Loader())).columns).toEqual(['age', 'town']);
  await expect(layoutOf({ file, rows: [0] }, new Loader())).rejects.toThrow('line 50002');
});

test('a long file is read in full where its top ends inside a cell', async () => {
  const file = save(`note,age\n"${'line\n'.repeat(50_000)}",30\n`);
  expect((await layoutOf({ file }, new Loader())).columns).toEqual(['note', 'age']);
});

test.each(['people.parquet', 'people.xlsx', 'people.csv.gz'])(
  '%s has columns, and no places',
  async (name) => {
    const { columns } = await layoutOf({ file: fixture('people.csv') }, new Loader());
    for (const rows of [[], [0]])
      expect(await layoutOf({ file: fixture(name), rows }, new Loader())).toEqual({ columns, rows: [] });
  },
);
