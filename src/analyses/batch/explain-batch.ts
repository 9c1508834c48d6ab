import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { Batch, ShardName } from '../analysis';
import { explainRows } from '../explain/explain';
import { explainReport, namingOf } from '../explain/explain-report';
import { openInquiry } from '../explain/inquiry';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import type { Report } from '../output/report';
import { selectRows } from '../setup/selection';
import { batchReport } from './batch-report';
import { differences, type Fingerprint, fingerprintOf } from './fingerprint';
import { isFile, Journal, rowsInMemory, type RowStore } from './journal';
import { readShard, SHARD_VERSION, type ShardField } from './shard-file';
import { openStretches } from './stretches';

/** `explain` for a file or a shard: rows go to disk as they are finished, and a later run goes on from there. */
export async function explainBatch(study: Study, loader: Loader, job: Job, batch: Batch): Promise<Report> {
  const { out, shard, tell } = batch;
  if (shard && out !== undefined && !/\.json$/i.test(out))
    throw new InputError(
      `A shard is saved as JSON. End "${out}" in .json, and choose the format when you merge.`,
    );
  const rows = selectRows(study.options.rows, await loader.table(study.data, study));
  const question = await fingerprintOf(study, rows, (await loader.setup(study)).model.runtime);
  const { index, count } = shard ?? { index: 0, count: 1 };
  const openStore = (hear: Batch['tell']): RowStore =>
    out === undefined ? rowsInMemory() : new Journal(out, { ...question, shard: `${index}/${count}` }, hear);
  const finished = shard && out !== undefined && (await finishedShard(out, shard, question));
  if (finished) {
    tell(`"${out}" already holds this shard.`);
    // The run that saved it may not have lived to clear up.
    return { ...finished, scratch: openStore(() => undefined) };
  }

  const inquiry = await openInquiry(study, loader, job);
  const { setup } = inquiry.question;
  const { explain, ...start } = await openStretches(inquiry, rows, job);
  const [first, end] = [index, index + 1].map((place) => Math.floor((place * rows.length) / count));
  const store = openStore(tell);
  const { account } = store;

  const from = first + account.rowCount;
  let gap: number | undefined;
  try {
    if (from < end) {
      ({ gap } = await explain(from, end, (...stretch) => {
        store.add(...stretch);
        job.progress(first + account.rowCount - from, end - from);
      }));
    }
  } catch (error) {
    store.close(false);
    throw error;
  }
  if (gap !== undefined) {
    // The finished rows are void, since all rows of a result come from one method.
    store.close(true);
    if (!shard) return explainReport(await explainRows(inquiry, rows, job), setup);
    throw new InputError(
      `On rows of this shard, the ${start.opening.method} algorithm's reading of ${setup.model.name} differs from ` +
        `the runtime's predictions by ${gap.toPrecision(2)}. Run every shard with --method sampled.`,
    );
  }

  const naming = namingOf(setup);
  const field: ShardField | undefined = shard && {
    version: SHARD_VERSION,
    ...shard,
    question,
    target: naming.target,
    start,
    account,
  };
  return {
    ...batchReport({ start, account, rows: () => store.rows(), shard: field }, naming),
    scratch: store,
  };
}

/** A scheduler may repeat a shard that it did not see finish. */
async function finishedShard(
  out: string,
  { index, count }: ShardName,
  question: Fingerprint,
): Promise<Report | undefined> {
  const found = isFile(out) ? await readShard(out).catch(() => undefined) : undefined;
  if (found?.shard.index !== index || found.shard.count !== count) return undefined;
  const { shard, rows } = found;
  if (differences(shard.question, question).length > 0) return undefined;
  return batchReport({ ...shard, rows, shard }, shard);
}
