import { InputError } from '../../protocol/errors';
import type { RowExplanation } from '../../protocol/results/results';
import { listOf } from '../../protocol/words';
import type { Report } from '../output/report';
import { addAccount, emptyAccount } from './account';
import { batchReport } from './batch-report';
import { differences } from './fingerprint';
import { readShard, type ShardFile } from './shard-file';

const MOST_NAMED = 8;

/** What a single run would have given, from all of its shards in any order. It needs no model and no data. */
export async function mergeShards(files: string[]): Promise<Report> {
  const parts: ShardFile[] = [];
  for (const file of files) parts.push(await readShard(file));
  parts.sort((a, b) => a.shard.index - b.shard.index);
  checkAlike(parts);
  checkComplete(parts);

  const account = emptyAccount();
  for (const { shard } of parts) addAccount(account, shard.account);
  function* rows(): Iterable<RowExplanation> {
    for (const part of parts) yield* part.rows();
  }
  const { start, target } = parts[0].shard;
  const report = batchReport({ start, account, rows }, { target });
  const text = (): string => {
    try {
      return report.text();
    } catch (error) {
      // Each method adds notes of its own, which only the summary reads.
      if (!(error instanceof TypeError)) throw error;
      const message = `The notes in "${parts[0].file}" or another shard are damaged. Run the shards again.`;
      throw new InputError(message, { cause: error });
    }
  };
  return { ...report, text };
}

function checkAlike([first, ...others]: ShardFile[]): void {
  for (const { file, shard } of others) {
    const changed = differences(first.shard.question, shard.question);
    if (changed.length > 0) {
      throw new InputError(
        `"${first.file}" and "${file}" answer different questions: they differ in ${listOf(changed)}. ` +
          'Run every shard with the same files and options.',
      );
    }
    if (shard.count !== first.shard.count) {
      throw new InputError(
        `"${first.file}" is a shard of ${first.shard.count}, and "${file}" of ${shard.count}. ` +
          'Give only the shards of one run.',
      );
    }
  }
}

function checkComplete(parts: ShardFile[]): void {
  const { count } = parts[0].shard;
  const fileOf = new Map<number, string>();
  for (const { file, shard } of parts) {
    const twin = fileOf.get(shard.index);
    if (twin !== undefined)
      throw new InputError(
        `"${twin}" and "${file}" are both shard ${shard.index}/${count}. Give each shard once.`,
      );
    fileOf.set(shard.index, file);
  }
  const lacking = count - parts.length;
  if (lacking === 0) return;
  const named: string[] = [];
  for (let index = 0; named.length < Math.min(lacking, MOST_NAMED); index++)
    if (!fileOf.has(index)) named.push(`${index}/${count}`);
  const more = lacking > named.length ? ` and ${lacking - named.length} more` : '';
  throw new InputError(
    `${lacking === 1 ? 'A shard is' : 'Shards are'} missing: ${named.join(', ')}${more}. Run what is missing, and give all ${count} files.`,
  );
}
