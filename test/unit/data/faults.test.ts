import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../src/protocol/errors';
import { fixture, readContent } from './scratch';

const bytesOf = (name: string): Buffer => readFileSync(fixture(name));

const cases: [name: string, message: RegExp, content: string | Buffer][] = [
  ['empty.csv', /is empty/, ''],
  ['blank.csv', /is empty/, '\n \n'],
  ['header.csv', /no rows/, 'a,b\n'],
  ['short.csv', /line 5: found 1 cell, but the table has 2 columns/, 'a,b\n1,"x\ny"\n\n2\n3,z\n'],
  ['long.csv', /line 3: found 3 cells/, 'a,b\n1,2\n3,4,5\n'],
  ['first.csv', /line 2: found 3 cells/, 'a,b\n3,4,5\n1,2\n'],
  ['open.csv', /line 3: a quote is not closed/, `a,b\n1,2\n3,"x\n${'4,y\n'.repeat(100_000)}`],
  ['inner.csv', /line 2: a quote is not closed/, 'a,b\n1,"x"y"\n2,"z"\n'],
  ['twice.csv', /line 1: columns 1 and 3 are both named "a"/, 'a,b,a\n1,2,3\n'],
  ['joined.csv', /line 3: the header appears again/, 'a,b\n1,2\na,b\n3,4\n'],
  ['spaces.txt', /by spaces/, 'a b\n1 2\n'],
  ['junk.csv', /binary data/, Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))],
  ['zero.csv', /line 2: .*zero byte/, 'first column,second column\n1,x\0\n'],
  ['stray.csv', /line 3: .*not UTF-8/, Buffer.concat([Buffer.from('a\néü\n'), Buffer.of(0xe9)])],
  ['pointer.csv', /git lfs pull/, 'version https://git-lfs.github.com/spec/v1\noid sha256:0\n'],
  ['parquet.csv', /looks like a \.parquet file/, bytesOf('people.parquet')],
  ['cut.parquet', /cut short/, bytesOf('people.parquet').subarray(0, 900)],
  // Its first page header has lost the field with its size.
  ['page.parquet', /does not fit/, bytesOf('loans-none.parquet').fill(0x75, 8, 9)],
  ['brotli.parquet', /damaged/, bytesOf('brotli.parquet').fill(0xa2, 345, 346)],
  ['cut.xlsx', /cut short/, bytesOf('people.xlsx').subarray(0, 2000)],
  ['cut.csv.gz', /Cannot unpack/, bytesOf('people.csv.gz').subarray(0, 60)],
  ['bad.jsonl', /line 3: this is not valid JSON/, '{"a":1}\n\n{"a":\n'],
  ['array.jsonl', /line 1: this is not a JSON object/, '[1]\n'],
  ['twice.jsonl', /both named "a"/, '{"a":1,"a":2}\n'],
  ['data.pkl', /\.csv, .*\.parquet/, 'a\n1\n'],
];
it.each(cases)('refuses %s with %s', async (name, message, content) => {
  const reading = readContent(content, name);
  await expect(reading).rejects.toThrow(InputError);
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toThrow(name);
});

it('answers any text with a whole table or an InputError', async () => {
  const unit = fc.constantFrom(...'a1.,,;\t"# \n\n\r');
  const property = fc.asyncProperty(fc.string({ unit, maxLength: 40, size: 'max' }), async (content) => {
    const table = await readContent(content).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (!table) return;
    expect(table.lines).toHaveLength(table.rowCount + 1);
    for (const { values } of table.columns) expect(values).toHaveLength(table.rowCount);
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
