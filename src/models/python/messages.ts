import * as z from 'zod';
import { InputError } from '../../protocol/errors';
import { failureSchema } from './failures';

/** The wire format, which `bridge/__main__.py` describes. */

export interface Message<Header = object> {
  header: Header;
  body: Buffer;
}

const GREETING = '\0attrix-bridge\0';
const LENGTHS_BYTES = 8;
const OPENING_BRACE = 0x7b;

const headerSchema = z.looseObject({ failure: failureSchema.optional() });

const unreadable = (): InputError =>
  new InputError(
    'A reply from Python cannot be read. Check that the model writes only to files that it opened itself, and run the job again.',
  );

export function encodeMessage(header: object, numbers: Float64Array[]): Uint8Array[] {
  const text = Buffer.from(JSON.stringify(header));
  // A copy, as the caller may reuse its arrays before they have gone down the pipe.
  const body = Buffer.concat(
    numbers.map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)),
  );
  const lengths = Buffer.alloc(LENGTHS_BYTES);
  lengths.writeUInt32LE(text.length, 0);
  lengths.writeUInt32LE(body.length, 4);
  return [Buffer.concat([lengths, text]), body];
}

export function numbersIn({ body }: Message): Float64Array {
  if (body.length % Float64Array.BYTES_PER_ELEMENT !== 0) throw unreadable();
  return new Float64Array(new Uint8Array(body).buffer);
}

function headerOf(text: string): object {
  try {
    return headerSchema.parse(JSON.parse(text));
  } catch {
    throw unreadable();
  }
}

/** Cuts a stream of bytes into messages. After an error it is of no further use. */
export class MessageReader {
  private chunks: Buffer[] = [];
  private length = 0;
  /** Joining the chunks is put off until there are this many bytes. */
  private needed = 0;
  /** Whether the bridge has begun to run. */
  isGreeted = false;

  take(chunk: Buffer): Message[] {
    this.chunks.push(chunk);
    this.length += chunk.length;
    if (this.length < this.needed) return [];

    let bytes = Buffer.concat(this.chunks);
    if (!this.isGreeted) {
      const at = bytes.indexOf(GREETING);
      if (at < 0) return [];
      bytes = bytes.subarray(at + GREETING.length);
      this.isGreeted = true;
    }
    const messages: Message[] = [];
    while (bytes.length >= (this.needed = LENGTHS_BYTES + 1)) {
      // Stray text would pass for the lengths of gigabytes, which never come.
      if (bytes[LENGTHS_BYTES] !== OPENING_BRACE) throw unreadable();
      const bodyStart = LENGTHS_BYTES + bytes.readUInt32LE(0);
      this.needed = bodyStart + bytes.readUInt32LE(4);
      if (bytes.length < this.needed) break;
      const header = headerOf(bytes.toString('utf8', LENGTHS_BYTES, bodyStart));
      messages.push({ header, body: bytes.subarray(bodyStart, this.needed) });
      bytes = bytes.subarray(this.needed);
    }
    this.chunks = [bytes];
    this.length = bytes.length;
    return messages;
  }
}
