import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { writeFault } from '../../data/files';
import type { RowExplanation } from '../../protocol/results/results';
import { countOf, listOf } from '../../protocol/words';
import { type Account, addAccount, emptyAccount } from './account';
import { differences, digestOf, type Fingerprint } from './fingerprint';
import { linesIn } from './lines';

/** Where finished rows wait until the result is written. */
export interface RowStore {
  readonly account: Account;
  /** A folder for the result while it is being written. */
  readonly folder?: string;
  add(account: Account, rows: RowExplanation[]): void;
  rows(): Iterable<RowExplanation>;
  /** Unless `isSpent`, what is finished stays for the next run. */
  close(isSpent: boolean): void;
}

export function rowsInMemory(): RowStore {
  const kept: RowExplanation[] = [];
  const account = emptyAccount();
  return {
    account,
    add(next, rows) {
      addAccount(account, next);
      kept.push(...rows);
    },
    rows: () => kept,
    close: () => undefined,
  };
}

const ENDING = '.rows';

export const isFile = (file: string): boolean => fs.existsSync(file) && fs.statSync(file).isFile();

/**
 * Rows on disk, in a folder beside the result. After a line with the fingerprint, each line holds a stretch:
 * its place, account and rows. Every line starts with its digest, so a torn or damaged one is noticed.
 *
 * A run copies what it can use of an earlier journal into one of its own. It therefore needs no lock, even
 * when a scheduler retries a run that it only believes to be dead.
 */
export class Journal implements RowStore {
  readonly account = emptyAccount();
  private readonly home: string;
  private readonly file: string;
  private readonly descriptor: number;

  constructor(
    private readonly out: string,
    fingerprint: Fingerprint,
    tell: (text: string) => void,
  ) {
    // The result is renamed into place, so the folder must be on the disk that a link leads to.
    this.home = `${isFile(out) ? fs.realpathSync(out) : out}.attrix-partial`;
    this.file = path.join(this.home, randomUUID() + ENDING);
    try {
      fs.mkdirSync(this.home, { recursive: true });
      const left = fs.readdirSync(this.home).map((name) => path.join(this.home, name));
      this.descriptor = fs.openSync(this.file, 'ax+');
      this.append([JSON.stringify(fingerprint)]);
      // A run that was killed while copying leaves two, of which the older is the longer.
      const sizeOf = (file: string): number => fs.statSync(file).size;
      const journals = left.filter((file) => file.endsWith(ENDING)).sort((a, b) => sizeOf(b) - sizeOf(a));
      if (journals.length > 0) this.takeOver(journals[0], fingerprint, tell);
      for (const file of left) fs.rmSync(file, { force: true });
    } catch (error) {
      throw writeFault(error, out);
    }
  }

  /** A run that took this one over may have finished first, and removed it. */
  get folder(): string | undefined {
    return fs.existsSync(this.home) ? this.home : undefined;
  }

  add(account: Account, rows: RowExplanation[]): void {
    this.append([String(this.account.rowCount), JSON.stringify(account), JSON.stringify(rows)]);
    addAccount(this.account, account);
  }

  *rows(): Iterable<RowExplanation> {
    for (const line of linesIn(this.descriptor)) {
      const [, , , rows = '[]'] = line.split('\t');
      yield* JSON.parse(rows) as RowExplanation[];
    }
  }

  close(isSpent: boolean): void {
    fs.closeSync(this.descriptor);
    if (!isSpent && this.account.rowCount > 0) return;
    try {
      fs.rmSync(this.file, { force: true });
      fs.rmdirSync(this.home);
    } catch {
      // Another run has taken the folder over, and will remove it.
    }
  }

  private append(fields: string[]): void {
    const text = fields.join('\t');
    try {
      fs.appendFileSync(this.descriptor, `${digestOf(text)}\t${text}\n`);
    } catch (error) {
      throw writeFault(error, this.out);
    }
  }

  private takeOver(file: string, fingerprint: Fingerprint, tell: (text: string) => void): void {
    const earlier = fs.openSync(file, 'r');
    try {
      let isHead = true;
      for (const line of linesIn(earlier)) {
        const [digest, ...fields] = line.split('\t');
        const isSound = digest === digestOf(fields.join('\t'));
        if (!isSound || (!isHead && Number(fields[0]) !== this.account.rowCount)) {
          tell(`What an earlier run left is damaged after ${countOf(this.account.rowCount, 'row')}.`);
          break;
        }
        if (isHead) {
          const changed = differences(JSON.parse(fields[0]) as Fingerprint, fingerprint);
          if (changed.length > 0)
            return tell(`Starting afresh: an unfinished earlier run differs in ${listOf(changed)}.`);
          isHead = false;
        } else {
          this.append(fields);
          addAccount(this.account, JSON.parse(fields[1]) as Account);
        }
      }
    } finally {
      fs.closeSync(earlier);
    }
    if (this.account.rowCount > 0) tell(`Resuming after ${countOf(this.account.rowCount, 'finished row')}.`);
  }
}
