import { createHash } from 'node:crypto';
import { readFileSync, renameSync } from 'node:fs';
import { chmod, readFile, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { InputError, messageOf } from '../protocol/errors';
import { removedOnSignal, sweep, temporaryFor } from './temporary';

const BATCH_LENGTH = 1 << 18;
/** Before each new try at a file that changed while it was read. */
const PAUSES_MS = [100, 300, 600];

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path.',
  ENOTDIR: 'there is no such file. Check the path.',
  EISDIR: 'it is a folder. Choose a file.',
  EACCES: 'permission was denied. Make it readable, or choose a copy.',
  EPERM: 'permission was denied. Make it readable, or choose a copy.',
  EBUSY: 'another program has locked it. Close it there and try again.',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than 2 GB. Choose a smaller file.',
};

const WRITE_FAULTS: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create the folder, or choose another.',
  ENOTDIR: 'its folder does not exist. Create the folder, or choose another.',
  EISDIR: 'it is a folder. Give the name of a file.',
  EACCES: 'permission was denied. Choose another folder.',
  EPERM: 'permission was denied. Close the file if it is open elsewhere, or choose another folder.',
  EBUSY: 'another program has locked it. Close it there and try again.',
  EROFS: 'the disk is read-only. Choose another folder.',
  ENOSPC: 'the disk is full. Free some space, or choose another disk.',
  EFBIG: 'it would be larger than the disk or a limit on file size allows. Choose another disk.',
  EDQUOT: 'the disk quota is used up. Free some space, or choose another disk.',
};

/** Words a failure of the file system for the user. Any other error passes through. */
function explain(error: unknown, action: string, faults: Record<string, string>): unknown {
  const { code = '', syscall } = (error ?? {}) as NodeJS.ErrnoException;
  if (code in faults) return new InputError(`Cannot ${action}: ${faults[code]}`, { cause: error });
  return syscall ? new InputError(`Cannot ${action}: ${messageOf(error)}.`, { cause: error }) : error;
}

export const readFault = (error: unknown, path: string): unknown =>
  explain(error, `read "${path}"`, READ_FAULTS);
export const writeFault = (error: unknown, path: string): unknown =>
  explain(error, `write "${path}"`, WRITE_FAULTS);

export async function readInputFile(path: string): Promise<Buffer> {
  const bytes = await readSettled(path).catch((error: unknown) => {
    throw readFault(error, path);
  });
  if (bytes.length === 0) throw new InputError(`"${path}" is empty. Save or copy it again.`);
  return bytes;
}

/** Bytes that are read while another program writes may be partly old and partly new. */
async function readSettled(path: string): Promise<Buffer> {
  for (let tries = 0; ; tries++) {
    const before = await stat(path);
    const bytes = await readFile(path);
    // A pipe can be read only once.
    if (!before.isFile()) return bytes;
    const after = await stat(path);
    if (after.size === before.size && after.mtimeMs === before.mtimeMs) return bytes;
    if (tries === PAUSES_MS.length)
      throw new InputError(`"${path}" keeps changing while it is read. Try again once it is fully written.`);
    await pause(PAUSES_MS[tries]);
  }
}

/** One write per line would spend its time in system calls. */
function* inBatches(pieces: Iterable<string> | Iterable<Uint8Array>): Iterable<string | Uint8Array> {
  let batch = '';
  for (const piece of pieces) {
    if (typeof piece === 'string') batch += piece;
    else yield piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

export type Content = string | Uint8Array | Iterable<string> | Iterable<Uint8Array>;

export interface Writing {
  /** A folder on the same disk, where the content waits. */
  scratch?: string;
  /** The SHA-256 of the content that is to be replaced. Any other content stays. */
  replaces?: string;
  /** It can be made again, so nobody waits until it has reached the disk. */
  isCache?: boolean;
}

/** Readers of `path` see the old content or all of the new, never a part. */
export async function writeAtomically(path: string, content: Content, writing: Writing = {}): Promise<void> {
  const data = typeof content === 'string' || content instanceof Uint8Array ? content : inBatches(content);
  // Renaming onto a link would replace the link and leave its file as it was.
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  const { scratch = dirname(target), replaces, isCache } = writing;
  const temporary = temporaryFor(target, scratch);
  const replace = async (): Promise<void> => {
    // A network drive may admit that it is full only when it is flushed.
    await writeFile(temporary, data, { flag: 'wx', flush: !isCache });
    // Some network and FAT drives have no modes to keep.
    if (existing) await chmod(temporary, existing.mode).catch(() => undefined);
    // Nothing is awaited between the look and the renaming, in which time a job could run.
    if (existing && replaces !== undefined) checkUnchanged(path, replaces);
    renameSync(temporary, target);
  };
  try {
    // A pipe or a device must not be replaced by a file.
    if (existing && !existing.isFile()) return await writeFile(target, data);
    await sweep(target, scratch);
    await (isCache ? replace() : removedOnSignal(temporary, replace));
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw writeFault(error, path);
  }
}

function checkUnchanged(path: string, digest: string): void {
  if (createHash('sha256').update(readFileSync(path)).digest('hex') === digest) return;
  throw new InputError(`"${path}" was changed elsewhere just now, and is left as it is. Save again.`);
}
