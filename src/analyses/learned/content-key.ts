import { createHash, type Hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Column } from '../../data/table';
import { range } from '../../math/vectors';
import type { Setup } from '../setup/setup';

/** What an explainer is trained for. Equal subjects share one training. */
export interface Subject {
  /** Lower-case words and hyphens. It begins the file's name. */
  kind: string;
  /** The model, data, background, target and players. Left out if the training reads none of them. */
  setup?: Setup;
  /** All else that the training depends on, the seed too. JSON data, which may hold typed arrays. */
  settings: unknown;
  /** How many of this kind to keep, where one study needs many. */
  mostKept?: number;
}

const PROBED_ROWS = 64;

const digests = new WeakMap<Setup, Promise<string>>();

/** A digest of content alone, so that files may be moved, copied or saved again. */
export async function keyOf({ kind, setup, settings }: Subject): Promise<string> {
  if (setup && !digests.has(setup)) {
    const digest = digestSetup(setup);
    digests.set(setup, digest);
    // A model that failed once, as one in Python may, is asked again.
    digest.catch(() => digests.delete(setup));
  }
  const hash = createHash('sha256');
  addData(hash, [kind, setup && (await digests.get(setup)), settings]);
  return hash.digest('hex').slice(0, 24);
}

async function digestSetup({
  files,
  model,
  data,
  background,
  target,
  players,
  slots,
}: Setup): Promise<string> {
  const hash = createHash('sha256');
  for (const file of files.slice(0, 1).flatMap((name) => [name, `${name}.data`]))
    hash.update(await readFile(file).catch(() => ''));
  // The predictions cover what the file does not: the choice of output, and weights that are kept elsewhere.
  const probe = await model.predict(data.rows(range(Math.min(PROBED_ROWS, data.table.rowCount))));
  const backgroundTarget = background?.table.columns.find(({ name }) => name === target?.name);
  const columns = [data.columns, background?.columns ?? [], [target, backgroundTarget]];
  const contentOf = (column?: Column): unknown =>
    column && [column.name, column.kind, column.values, column.spelling?.levels];
  const mapping = slots.map(({ name }) => name);
  addData(hash, [
    model.task,
    model.outputs,
    probe,
    players,
    mapping,
    columns.map((list) => list.map(contentOf)),
  ]);
  return hash.digest('hex');
}

function addData(hash: Hash, data: unknown): void {
  const outline = JSON.stringify(data, (_, part: unknown) => {
    if (!ArrayBuffer.isView(part)) return part;
    hash.update(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return part.byteLength;
  });
  hash.update(outline);
}
