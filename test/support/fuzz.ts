import fc from 'fast-check';
import { InputError } from '../../src/protocol/errors';

/** `ATTRIX_FUZZ=100` makes every run a hundred times as long. */
export const runs = (count) => ({ seed: 1, numRuns: count * Number(process.env.ATTRIX_FUZZ ?? 1) });

/** The reader's value, or undefined for an input error. Any other error fails the test. */
export async function valueOrRefusal(read) {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

const place = fc.noBias(fc.nat(1e6));
const HARD_NUMBERS = [
  '-1',
  '0',
  '1',
  '0.5',
  '99',
  '2147483648',
  '1e9',
  '1e999',
  'NaN',
  'null',
  '[]',
  '{}',
  '""',
  '',
];

/** A sound file after a few edits: a byte changed, a stretch dropped or repeated, a number replaced, the end cut off. */
export function damaged(sound: Buffer): fc.Arbitrary<Buffer> {
  const splice = (text, at, count, added) => text.slice(0, at) + added + text.slice(at + count);
  const byte = fc
    .oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255))
    .map((code) => String.fromCharCode(code));
  const edit = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(place, byte).map(
        ([at, added]) =>
          (text) =>
            splice(text, at % text.length, 1, added),
      ),
    },
    {
      weight: 4,
      arbitrary: fc.tuple(place, fc.constantFrom(...HARD_NUMBERS)).map(([at, added]) => (text) => {
        const numbers = [...text.matchAll(/-?\d[\d.E-]*/g)];
        const found = numbers[at % numbers.length];
        return found ? splice(text, found.index, found[0].length, added) : text;
      }),
    },
    fc.tuple(place, fc.nat(40), fc.nat(2)).map(([at, count, copies]) => (text) => {
      const start = at % text.length;
      return splice(text, start, count, text.slice(start, start + count).repeat(copies));
    }),
    place.map((at) => (text) => text.slice(0, 1 + (at % text.length))),
  );
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    Buffer.from(
      edits.reduce((text, apply) => apply(text), sound.toString('latin1')),
      'latin1',
    ),
  );
}
