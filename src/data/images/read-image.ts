import { basename } from 'node:path';
import { inflateSync } from 'node:zlib';
import { decode as decodeJpeg } from 'jpeg-js';
import { PNG } from 'pngjs';
import { InputError, messageOf } from '../../protocol/errors';
import { checkLimit } from '../../protocol/limits';
import { quote } from '../../protocol/words';
import { readInputFile } from '../files';
import { emptyImage, type Image } from './image';
import { upright } from './orientation';

/** What a file says before its pixels are decoded. */
interface Header {
  width: number;
  height: number;
  exif?: Buffer;
  /** Gives red, green, blue and opacity for each pixel. */
  decode(): Uint8Array;
}

const OTHER_FORMATS: [RegExp, string][] = [
  [/^GIF8/, 'a GIF image'],
  [/^RIFF....WEBP/s, 'a WebP image'],
  [/^....ftyp/s, 'a HEIC or AVIF image'],
  [/^BM/, 'a BMP image'],
  [/^(II\*|MM.\*)/s, 'a TIFF image'],
];

/** Reads a PNG or JPEG, whichever its extension names, upright and in 8-bit colour. */
export async function readImage(path: string): Promise<Image & { warnings: string[] }> {
  const name = quote(basename(path));
  const bytes = await readInputFile(path);
  const readHeader = formatOf(name, bytes);
  const orDamaged = <Value>(read: () => Value): Value => {
    try {
      return read();
    } catch (error) {
      const cause = error instanceof RangeError ? 'it ends early' : messageOf(error);
      throw new InputError(`Cannot decode ${name} (${cause}). Copy it again, or save it as a new PNG.`);
    }
  };

  const header = orDamaged(() => readHeader(bytes));
  const { width, height } = header;
  if (width * height === 0) throw new InputError(`${name} has no pixels. Save it again.`);
  checkLimit('pixels', width * height, `${name} has ${width} by ${height} pixels. That is`);
  const withOpacity = orDamaged(() => header.decode());
  const image = emptyImage(width, height);
  let isOpaque = true;
  for (let pixel = 0; pixel < width * height; pixel++) {
    const opacity = withOpacity[4 * pixel + 3] / 255;
    isOpaque &&= opacity === 1;
    for (let colour = 0; colour < 3; colour++)
      image.pixels[3 * pixel + colour] = opacity * withOpacity[4 * pixel + colour] + (1 - opacity) * 255;
  }
  const warnings = isOpaque ? [] : [`${name} has transparent parts, which the model sees on white.`];
  return { ...upright(image, header.exif), warnings };
}

function formatOf(name: string, bytes: Buffer): (bytes: Buffer) => Header {
  const start = bytes.toString('latin1', 0, 40);
  if (start.startsWith('\x89PNG\r\n\x1a\n')) return pngHeader;
  if (start.startsWith('\xff\xd8\xff')) return jpegHeader;
  if (start.startsWith('version https://git-lfs'))
    throw new InputError(`${name} is only a Git LFS pointer. Run "git lfs pull" to fetch the image.`);
  const other = OTHER_FORMATS.find(([signature]) => signature.test(start))?.[1];
  throw new InputError(`${name} is ${other ?? 'no image that Attrix reads'}. Save it as PNG or JPEG.`);
}

function pngHeader(bytes: Buffer): Header {
  let exif: Buffer | undefined;
  let end = 8;
  const packed: Buffer[] = [];
  // The decoder refuses anything after the last chunk, which some editors leave there.
  for (let type = ''; type !== 'IEND';) {
    const length = bytes.readUInt32BE(end);
    type = bytes.toString('latin1', end + 4, end + 8);
    if (type === 'eXIf') exif = bytes.subarray(end + 8, end + 8 + length);
    if (type === 'IDAT') packed.push(bytes.subarray(end + 8, end + 8 + length));
    if ((type === 'IHDR') !== (end === 8)) throw new Error('its header is out of place');
    end += 12 + length;
  }
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const decode = (): Uint8Array => {
    // The decoder unpacks an interlaced image without bound. A pixel has 8 bytes at most, and a line one more.
    const isInterlaced = bytes[28] !== 0;
    if (isInterlaced) inflateSync(Buffer.concat(packed), { maxOutputLength: 8 * (width + 1) * (height + 1) });
    return PNG.sync.read(bytes.subarray(0, end)).data;
  };
  return { width, height, exif, decode };
}

const JPEG = { exif: 0xe1, adobe: 0xee, padding: 0xff, frames: [0xc0, 0xc1, 0xc2], scan: 0xda };

function jpegHeader(bytes: Buffer): Header {
  let exif: Buffer | undefined;
  let colorTransform: false | undefined;
  for (let at = 2; ; at += 2 + bytes.readUInt16BE(at + 2)) {
    while (bytes[at + 1] === JPEG.padding) at++;
    const marker = bytes[at + 1];
    if (marker === JPEG.scan) throw new Error('its kind of JPEG is neither baseline nor progressive');
    if (marker === JPEG.exif && bytes.toString('latin1', at + 4, at + 8) === 'Exif')
      exif ??= bytes.subarray(at + 10, at + 2 + bytes.readUInt16BE(at + 2));
    // The decoder would take colours that are stored as red, green and blue for YCbCr.
    if (marker === JPEG.adobe && bytes[at + 15] === 0) colorTransform = false;
    if (!JPEG.frames.includes(marker)) continue;
    if (bytes.readUInt8(at + 4) !== 8) throw new Error('it has more than 8 bits a colour');
    if (!bytes.includes('ffd9', at, 'hex')) throw new Error('it ends early');
    const decode = (): Uint8Array =>
      decodeJpeg(bytes, { useTArray: true, colorTransform, maxMemoryUsageInMB: 2048 }).data;
    return { width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5), exif, decode };
  }
}
