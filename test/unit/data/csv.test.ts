import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rowAtLine } from '../../../src/data/table';
import { type Cells, cellsOf, readContent } from './scratch';

const PLAIN = 'city,price\nKöln €,1.5\nBern,-2\n';

describe('one table as people save it', () => {
  const cases: [how: string, content: string | Buffer, warning?: RegExp][] = [
    ['no last line break', PLAIN.trimEnd()],
    ['byte-order mark', `\ufeff${PLAIN}`],
    ['CR', PLAIN.replaceAll('\n', '\r')],
    ['mixed line breaks', PLAIN.replace('\n', '\r\n')],
    ['UTF-16 without a mark', Buffer.from(PLAIN, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(PLAIN.replace('€', '\x80'), 'latin1'), /Windows-1252/],
    ['decimal commas', 'city;price\nKöln €;1,5\nBern;-2\n'],
    ['tabs', PLAIN.replaceAll(',', '\t')],
    ['sep= line', `sep=:\n${PLAIN.replaceAll(',', ':')}`],
    ['padding', 'city  , price\nKöln €, 1.5\nBern  , -2\n'],
    ['spaces before quotes', '"city", "price"\n"Köln €", "1.5"\n"Bern", "-2"\n'],
    ['blank lines', `\n${PLAIN.replaceAll('\n', '\n\n')},\n`],
    ['an empty row', PLAIN.replace('Bern', ',\nBern'), /line 3: this row is empty/],
    ['title', `Prices\n\n${PLAIN}`, /line 3: this was taken for the header/],
    ['title from a spreadsheet', `Prices,\n,\n${PLAIN}`, /line 3: this was taken for the header/],
    ['comment', `# one, two, three\n${PLAIN}`, /line 2: this was taken for the header/],
    ['delimiter after every line', PLAIN.replaceAll('\n', ',\n')],
    ['delimiter after the header', PLAIN.replace('\n', ',\n')],
    ['delimiter after the rows', 'city,price\nKöln €,1.5,\nBern,-2,\n'],
  ];
  it.each(cases)('%s', async (_how, content, warning?: RegExp) => {
    const table = await readContent(content);
    expect(cellsOf(table)).toEqual({ city: ['Köln €', 'Bern'], price: [1.5, -2] });
    expect(table.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });
});

describe('doubtful files', () => {
  const cases: [content: string, cells: Cells, warning?: RegExp][] = [
    ['a;b\n1,234;x\n', { a: [1.234] }, /decimal comma/],
    ['a;b\n1.234;x\n', { a: [1.234] }, /decimal point/],
    ['a;b\n1.234,5;1.234\n', { a: [1234.5], b: [1234] }],
    ['a;b\n0.5;1,2\n', { a: [0.5], b: ['1,2'] }, /"b" was read as text/],
    ['a\tb\n1,234\tx\n', { a: ['1,234'] }, /"a" was read as text/],
    ['a\nkg\n1\n2\n3\n', { a: ['kg', '1', '2', '3'] }, /mostly numbers.*"kg"/],
    ['a,b\nx,1\nx ,2\n', { a: ['x', 'x '] }, /two categories/],
    ['a,b\n1, x\n2, y\n', { b: [' x', ' y'] }],
    ['a,b\n1,x;y\n2,z;w\n', { b: ['x;y', 'z;w'] }],
    ['a,b\n1,5" nail\n', { b: ['5" nail'] }],
    ['a,b\n1, "x, ""y"", z"\n', { b: ['x, "y", z'] }],
    ['a,,c\n1,2,3\n', { 'Unnamed: 1': [2] }, /empty cell above/],
    ['0,1\n5,6\n', { 0: [5], 1: [6] }],
    ['5.1,setosa\n4.9,virginica\n', { '5.1': [4.9] }, /header holds numbers/],
    ['a,b\nx,1\nTotal,1\n', { b: [1, 1] }, /line 3: the last row looks like a total/],
    ['Sales, March\na,b,c\nx,1,2\n', { a: ['x'], c: [2] }, /line 2: this was taken for the header/],
    ['"a"\n"Mazda",1\n"Fiat",2\n', { 'Unnamed: 0': ['Mazda', 'Fiat'], a: [1, 2] }, /row names/],
  ];
  it.each(cases)('%j', async (content, cells, warning?: RegExp) => {
    const table = await readContent(content);
    expect(cellsOf(table)).toMatchObject(cells);
    expect(table.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });

  it.each(['index,x\n0.5,1\n', 'index,x\n1,1\n1,2\n', 'x,index\n1,0\n'])(
    '%j has no index',
    async (content) => {
      expect((await readContent(content)).indexColumns).toEqual([]);
    },
  );
});

describe('lines', () => {
  it('map to rows past a title, blank lines and quoted line breaks', async () => {
    const table = await readContent('sep=,\r\nTitle\r\na,b\r\n1,"x\r\ny"\r\n\r\n2,z\r\n\r\n');
    expect([...table.lines!]).toEqual([3, 6, 7]);
    const rows = [2, 3, 4, 5, 6, 7].map((line) => rowAtLine(table, line));
    expect(rows).toEqual([undefined, 0, 0, 0, 1, undefined]);
  });

  it('hold for any quoted text, also across the pieces of a long file', async () => {
    const unit = fc.constantFrom('a', 'é', '😀', ',', ';', '"', ' ', '\n', 'x'.repeat(9000));
    const rows = fc.array(fc.tuple(fc.string({ unit }), fc.nat(2)), {
      minLength: 1,
      maxLength: 60,
      size: 'max',
    });
    const property = fc.asyncProperty(rows, fc.constantFrom('\n', '\r\n', '\r'), async (rows, lineBreak) => {
      let content = 'id,text\n';
      const starts = rows.map(([text, blanks], id) => {
        content += '\n'.repeat(blanks);
        const start = content.split('\n').length - 1;
        content += `${id},"t${text.replaceAll('"', '""')}"\n`;
        return start;
      });
      const table = await readContent(content.replaceAll('\n', lineBreak));
      expect(cellsOf(table).text).toEqual(rows.map(([text]) => `t${text}`));
      expect([...table.lines!]).toEqual([...starts, content.split('\n').length - 1]);
      expect(starts.map((line) => rowAtLine(table, line))).toEqual(cellsOf(table).id);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
