/** Finds out how a file's bytes stand for letters. */
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../protocol/errors';
import { quote } from '../../protocol/words';

const PIECE_BYTES = 1 << 16;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const DOS_END_OF_FILE = 0x1a;
/** Bytes 0x80 to 0x9f. Several Node releases decode Windows-1252 as Latin-1, so we map them ourselves. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Python's names for code pages, where the web has others. */
const PYTHON_NAMES: Record<string, string | undefined> = {
  'latin-1': 'latin1',
  mac_roman: 'macintosh',
  cp874: 'windows-874',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
};

export interface Decoding {
  /** Without a byte-order mark, and with line breaks as in ASCII. */
  bytes: Buffer;
  decode: (wholeLines: Buffer) => string;
  warnings: string[];
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its Latin letters. */
function utf16Encoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 50) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function fromUtf16(name: string, bytes: Buffer, encoding: string): Buffer {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const parts: Buffer[] = [];
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const end = at + PIECE_BYTES;
      parts.push(Buffer.from(decoder.decode(bytes.subarray(at, end), { stream: end < bytes.length })));
    }
  } catch {
    throw new InputError(`${quote(name)} is damaged UTF-16 text. Save it again as UTF-8.`);
  }
  return Buffer.concat(parts);
}

function withoutMarks(bytes: Buffer): Buffer {
  let start = 0;
  while (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
  return bytes.subarray(start, bytes.at(-1) === DOS_END_OF_FILE ? -1 : undefined);
}

function isBinary(bytes: Buffer): boolean {
  const head = bytes.subarray(0, 4096);
  const controls = head.filter((byte) => byte < 0x20 && (byte < 0x09 || byte > CARRIAGE_RETURN));
  return controls.length > head.length / 20;
}

/** Where a file that is mostly UTF-8 has a byte that is not. Reading it as Windows-1252 would garble the rest. */
function strayByteOffset(bytes: Buffer): number | undefined {
  let balance = 0;
  let firstStray: number | undefined;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const size = bytes[at] >= 0xf0 ? 4 : bytes[at] >= 0xe0 ? 3 : 2;
    if (isUtf8(bytes.subarray(at, at + size))) {
      balance++;
      at += size - 1;
    } else {
      balance--;
      firstStray ??= at;
    }
  }
  return balance >= 0 ? firstStray : undefined;
}

function damageError(
  name: string,
  bytes: Buffer,
  offset: number,
  cause: string,
  otherRemedy = '',
): InputError {
  const line = bytes.subarray(0, offset).reduce((count, byte) => count + (byte === LINE_FEED ? 1 : 0), 1);
  return new InputError(
    `${quote(name)}, line ${line}: ${cause}. Remove it, or save the file again as UTF-8.${otherRemedy}`,
  );
}

function decodeWindows1252(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
}

function decoderFor(name: string, encoding: string): Decoding['decode'] {
  const refusal = (cause: string): InputError =>
    new InputError(
      `Cannot read ${quote(name)} as ${quote(encoding)}: ${cause}. Set another encoding (--encoding), such as ` +
        'windows-1250, windows-1251, macintosh, shift_jis, gbk or euc-kr, or save the file as UTF-8.',
    );
  try {
    const decoder = new TextDecoder(PYTHON_NAMES[encoding.toLowerCase()] ?? encoding, { fatal: true });
    if (decoder.encoding === 'windows-1252') return decodeWindows1252;
    if (decoder.encoding.startsWith('utf-16')) throw new RangeError('UTF-16 is detected, never chosen.');
    return (bytes) => {
      try {
        return decoder.decode(bytes);
      } catch {
        throw refusal('some of its bytes are no letter there');
      }
    };
  } catch {
    throw refusal('that is no code page that Attrix knows');
  }
}

/** `encoding` counts only where the file is not Unicode. `otherRemedy` is added wherever one had to be guessed. */
export function decodingOf(name: string, file: Buffer, encoding?: string, otherRemedy = ''): Decoding {
  const utf16 = utf16Encoding(file);
  const bytes = withoutMarks(utf16 ? fromUtf16(name, file, utf16) : file);
  if (isBinary(bytes)) {
    throw new InputError(
      `${quote(name)} holds binary data, not text. Check its extension, or save the file again as UTF-8.`,
    );
  }
  if (bytes.includes(0)) throw damageError(name, bytes, bytes.indexOf(0), 'the text has a zero byte');
  if (isUtf8(bytes)) return { bytes, decode: String, warnings: [] };
  if (encoding !== undefined) return { bytes, decode: decoderFor(name, encoding), warnings: [] };
  const stray = strayByteOffset(bytes);
  if (stray !== undefined)
    throw damageError(name, bytes, stray, 'a character is not UTF-8 like the others', otherRemedy);
  const guess = `${quote(name)} is not UTF-8 and was read as Windows-1252. If letters look wrong, save it as UTF-8.`;
  return { bytes, decode: decodeWindows1252, warnings: [guess + otherRemedy] };
}
