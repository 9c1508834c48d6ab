import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readInputFile, writeAtomically } from '../../../src/data/files';
import { readTable } from '../../../src/data/read-table';
import { csvLines } from '../../../src/data/csv/write-csv';
import { Cancelled, InputError } from '../../../src/protocol/errors';
import { scratchFolder } from '../../support/cli';

const scratch = scratchFolder()('.');

describe('files', () => {
  it.each([
    [/no such file/, () => readInputFile(join(scratch, 'absent'))],
    [/is a folder/, () => readInputFile(scratch)],
    [/folder does not exist/, () => writeAtomically(join(scratch, 'absent', 'out.csv'), 'x')],
    [/is a folder/, () => writeAtomically(scratch, 'x')],
  ])('explain %s', async (message, attempt) => {
    await expect(attempt()).rejects.toThrow(InputError);
    await expect(attempt()).rejects.toThrow(message);
  });

  it.each([['né'], [Buffer.from('né')], [['n', 'é']]])('are replaced by %j', async (content) => {
    const path = join(scratch, 'out.txt');
    writeFileSync(path, 'old content');
    await writeAtomically(path, content);
    expect(readFileSync(path, 'utf8')).toBe('né');
  });

  it('stay as they were when writing stops halfway', async () => {
    const folder = mkdtempSync(join(scratch, 'stop-'));
    writeFileSync(join(folder, 'out.csv'), 'old');
    function* lines(): Iterable<string> {
      yield 'x'.repeat(1 << 20);
      throw new Cancelled();
    }
    await expect(writeAtomically(join(folder, 'out.csv'), lines())).rejects.toThrow(Cancelled);
    expect(readdirSync(folder)).toEqual(['out.csv']);
    expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('old');
  });
});

describe('csvLines', () => {
  it.each([
    [[-1.5, '-1.5', null, NaN, -Infinity], '-1.5,-1.5,,,-inf\n'],
    [['=1+1', '@a', '-a', '+1+1', ' =1'], "'=1+1,'@a,'-a,'+1+1,' =1\n"],
    [['a,b', 'say "x"', 'two\nlines', 'a;=1'], '"a,b","say ""x""","two\nlines","a;=1"\n'],
    [['=1+1\nx'], `"'=1+1\nx"\n`],
    [[null], '""\n'],
  ])('writes %j', (row, line) => {
    expect([...csvLines(['=x'], [row])]).toEqual(["'=x\n", line]);
  });

  it('writes numbers that read back bit for bit', async () => {
    const path = join(scratch, 'numbers.csv');
    const property = fc.asyncProperty(fc.array(fc.double(), { minLength: 1 }), async (numbers) => {
      await writeAtomically(path, csvLines(['row', 'x'], numbers.entries()), { isCache: true });
      expect([...(await readTable(path)).columns[1].values]).toEqual(numbers);
    });
    await fc.assert(property, { seed: 1 });
  });
});
