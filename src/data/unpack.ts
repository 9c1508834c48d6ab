import { promisify } from 'node:util';
import { createGunzip, gunzip } from 'node:zlib';
import { InputError, messageOf } from '../protocol/errors';
import { checkLimit } from '../protocol/limits';
import { quote } from '../protocol/words';

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Counts without keeping anything, because the size that gzip states stops at 32 bits and may be wrong. */
async function unpackedSize(name: string, bytes: Buffer): Promise<number> {
  let size = 0;
  for await (const chunk of createGunzip({ chunkSize: 1 << 20 }).end(bytes)) {
    size += (chunk as Buffer).length;
    checkLimit('file', size, `${quote(name)} unpacks to`);
  }
  return size;
}

/** What gzip holds, or any other bytes as they are. */
export async function unpack(name: string, bytes: Buffer): Promise<Buffer> {
  if (!isGzip(bytes)) return bytes;
  try {
    // One chunk that holds it all needs no copy.
    return await promisify(gunzip)(bytes, { chunkSize: Math.max(64, await unpackedSize(name, bytes)) });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot unpack ${quote(name)} (${messageOf(error)}). Save or copy it again.`);
  }
}
