import { closeSync, openSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { readFault } from '../../data/files';
import { decodeWhole, readLimitedFile } from '../../data/text/text';
import { InputError } from '../../protocol/errors';
import type { RowExplanation } from '../../protocol/results/results';
import type { ShardName } from '../analysis';
import type { Opening } from '../explain/tally';
import type { Account, Start } from './account';
import type { Fingerprint } from './fingerprint';
import { linesIn } from './lines';

/** A stored format: add only optional fields, or raise this and migrate. */
export const SHARD_VERSION = 1;

/** The `shard` field of a result: all that `merge` needs besides the rows. */
export interface ShardField extends ShardName {
  version: typeof SHARD_VERSION;
  question: Fingerprint;
  target?: string;
  start: Start;
  account: Account;
}

export interface ShardFile {
  file: string;
  shard: ShardField;
  rows: () => Iterable<RowExplanation>;
}

const count = z.int().min(0);
const texts = z.array(z.string());

const shardSchema = z.object({
  version: z.literal(SHARD_VERSION),
  index: count,
  count,
  question: z.record(z.string(), z.string()),
  target: z.string().optional(),
  start: z.object({
    opening: z.object({
      method: z.string(),
      game: z.string(),
      warnings: texts,
      features: texts,
      background: z.object({ rows: count }),
    }),
    sent: count,
  }),
  account: z.object({
    rowCount: count,
    sent: count,
    additive: z.boolean(),
    exact: z.boolean(),
    converged: z.boolean(),
    unsettled: count,
    warnings: texts,
    openingWarnings: texts.optional(),
    savings: z.object({ requested: count, computed: count }).optional(),
  }),
});

interface Contents {
  head: { shard?: { version?: unknown } } | null;
  rows: () => Iterable<unknown>;
}

/** Checks the whole file, and keeps none of its rows. */
export async function readShard(file: string): Promise<ShardFile> {
  const damaged = new InputError(`"${file}" is cut short or damaged. Run that shard again.`);
  const noShard = new InputError(
    `"${file}" is no shard. Make each with attrix explain --shard I/N --out FILE.json.`,
  );
  try {
    const contents = readByLine(file) ?? (await readWhole(file));
    const field = contents?.head?.shard;
    if (!field) throw noShard;
    if (typeof field.version === 'number' && field.version > SHARD_VERSION)
      throw new InputError(`"${file}" was written by a later Attrix. Merge it with that one.`);
    if (!shardSchema.safeParse(field).success) throw damaged;
    const shard = field as ShardField;
    let rowCount = 0;
    for (const row of contents.rows()) {
      if (!isRow(row, shard.start.opening)) throw damaged;
      rowCount++;
    }
    if (rowCount !== shard.account.rowCount || shard.index >= shard.count) throw damaged;
    return { file, shard, rows: contents.rows as ShardFile['rows'] };
  } catch (error) {
    throw error instanceof SyntaxError ? damaged : readFault(error, file);
  }
}

/** JSON writes null for what is not finite. */
const isCell = (cell: unknown): boolean => typeof cell === 'number' || cell === null;

function isRow(row: unknown, { features }: Opening): boolean {
  const {
    row: number,
    prediction,
    baseline,
    values,
    standardErrors,
  } = (row ?? {}) as Partial<RowExplanation>;
  return (
    Number.isInteger(number) &&
    [values, standardErrors].every((list) => Array.isArray(list) && list.length === features.length) &&
    [prediction, baseline, ...values!, ...standardErrors!].every(isCell)
  );
}

function* linesOf(file: string): Generator<string> {
  const descriptor = openSync(file, 'r');
  try {
    for (const line of linesIn(descriptor)) yield line.trimEnd();
  } finally {
    closeSync(descriptor);
  }
}

/** Attrix gives each row a line, so that a shard of any size can be read. */
function readByLine(file: string): Contents | undefined {
  const [first = ''] = linesOf(file);
  if (!first.startsWith('{') || !first.endsWith(',"rows":[')) return undefined;
  return {
    head: JSON.parse(`${first}]}`) as Contents['head'],
    *rows() {
      const lines = linesOf(file);
      lines.next();
      for (const line of lines) {
        if (line === ']}') return;
        yield JSON.parse(line.replace(/,$/, ''));
      }
    },
  };
}

/** For a shard that another program has laid out or encoded anew. */
async function readWhole(file: string): Promise<Contents | undefined> {
  if (!/\.json$/i.test(file)) return undefined;
  const text = decodeWhole(path.basename(file), await readLimitedFile(file, 'wholeText')).text;
  const head = JSON.parse(text) as { shard?: object; rows?: unknown } | null;
  return { head, rows: () => (Array.isArray(head?.rows) ? (head.rows as unknown[]) : []) };
}
