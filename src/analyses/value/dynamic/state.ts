import { stat } from 'node:fs/promises';
import * as z from 'zod';
import { readInputFile, writeAtomically } from '../../../data/files';
import type { Batch, Trail } from '../../../estimators/dynamic/trails';
import { InputError } from '../../../protocol/errors';
import { digestOf } from './basis';

const FORMAT = 'attrix row values';
const STATE_VERSION = 1;

const cellSchema = z.union([z.number(), z.string(), z.null()]);
export type Cell = z.infer<typeof cellSchema>;

const contentSchema = z.object({
  /** A digest of each thing, besides the training rows, that the values depend on. */
  basis: z.record(z.string(), z.string()),
  /** The features of each row, and then its label. */
  rows: z.array(z.array(cellSchema)),
  values: z.array(z.number()),
  standardErrors: z.array(z.number()),
  /** The fresh run that the values go back to. `error` is the length of its standard errors. */
  origin: z.object({
    title: z.string(),
    fact: z.string(),
    permutations: z.int(),
    refits: z.int(),
    error: z.number(),
  }),
  /** The updates since then. */
  updates: z.array(z.string()),
  /** Orders as 32-bit integers and gains as 64-bit floats, little-endian, in base 64. */
  batches: z.array(z.array(z.object({ order: z.string(), gains: z.string() }))),
});
type Content = z.infer<typeof contentSchema>;

/** The values of a table's rows, and what is needed to update them. */
export interface State extends Omit<Content, 'batches'> {
  batches: Batch[];
}

/** Undefined if there is no such file yet. Any other file than a sound state is refused. */
export async function readState(file: string): Promise<State | undefined> {
  const found = await stat(file).catch(() => undefined);
  if (!found) return undefined;
  const text = found.isFile() && found.size > 0 ? (await readInputFile(file)).toString() : '';
  if (!text.slice(0, 100).includes(`"${FORMAT}"`))
    throw new InputError(
      `"${file}" holds no saved values of rows, and is left as it is. Give --state another name.`,
    );
  const { schemaVersion, checksum, content } = parse(text);
  if (typeof schemaVersion === 'number' && schemaVersion > STATE_VERSION)
    throw new InputError(
      `"${file}" was saved by a later version of Attrix. Update Attrix, or give --state another name.`,
    );
  const { data } = contentSchema.safeParse(content);
  if (!data || checksum !== digestOf(content))
    throw new InputError(
      `The saved values in "${file}" are damaged. Delete the file to value the rows afresh.`,
    );
  return { ...data, batches: data.batches.map((batch) => batch.map(unpack)) };
}

export function writeState(file: string, state: State): Promise<void> {
  const content: Content = { ...state, batches: state.batches.map((batch) => batch.map(pack)) };
  const whole = { format: FORMAT, schemaVersion: STATE_VERSION, checksum: digestOf(content), content };
  return writeAtomically(file, `${JSON.stringify(whole)}\n`);
}

function parse(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    return {};
  }
}

function pack({ order, gains }: Trail): Content['batches'][0][0] {
  const textOf = ({ buffer }: Int32Array | Float64Array): string => Buffer.from(buffer).toString('base64');
  return { order: textOf(Int32Array.from(order)), gains: textOf(gains.slice()) };
}

function unpack({ order, gains }: Content['batches'][0][0]): Trail {
  // A copy, because a small buffer may start anywhere in a shared one.
  const bytesOf = (text: string): ArrayBuffer => new Uint8Array(Buffer.from(text, 'base64')).buffer;
  return { order: [...new Int32Array(bytesOf(order))], gains: new Float64Array(bytesOf(gains)) };
}
