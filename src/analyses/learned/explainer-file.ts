import { createHash } from 'node:crypto';
import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { GraphProtoSchema, type ModelProto, ModelProtoSchema } from 'onnx-buf';
import { cellText } from '../../data/table';
import type { Tensor } from '../../learn/network/tensor';
import { DIALECT, writeNetwork, type Writing } from '../../learn/network/write';
import { range } from '../../math/vectors';
import { externalTensorsOf } from '../../models/onnx/contents';
import { fromLosslessJson, toLosslessJson } from '../../protocol/lossless';
import type { Training } from '../../protocol/results/training';
import type { Setup } from '../setup/setup';

const EXPLAINER_VERSION = 1;

/** A text column may have a value for each row, and networks read only the commonest. */
const MOST_CODES = 1000;

/** What training ends with. */
export interface Learned<Details, Output extends string> extends Pick<Writing, 'kept' | 'precision'> {
  outputs: Record<Output, Tensor>;
  /** What the inputs and outputs mean, for someone who has only the file. */
  description: string;
  /** All else that is needed later, as plain JSON data. */
  details: Details;
  trainings: Training[];
}

export interface ExplainerFile<Details> {
  /** A stand-alone ONNX file, as it is saved and exported. */
  file: Uint8Array;
  details: Details;
  trainings: Training[];
}

export function writeExplainer(
  learned: Learned<unknown, string>,
  { kind, key, setup }: { kind: string; key: string; setup?: Setup },
): Uint8Array {
  const metadata = {
    'attrix.version': String(EXPLAINER_VERSION),
    'attrix.kind': kind,
    'attrix.key': key,
    'attrix.details': toLosslessJson(learned.details),
    'attrix.trainings': toLosslessJson(learned.trainings),
    ...(setup && {
      'attrix.columns': JSON.stringify(describeColumns(setup)),
      'attrix.players': JSON.stringify(setup.players.map(({ name, slots }) => ({ name, columns: slots }))),
    }),
    'attrix.checksum': '',
  };
  const model = fromBinary(ModelProtoSchema, writeNetwork(learned.outputs, { ...learned, metadata }));
  model.metadataProps[model.metadataProps.length - 1].value = checksumOf(model);
  return toBinary(ModelProtoSchema, model);
}

/** Throws unless the file is whole, of this version, and trained for `key`. */
export function readExplainer<Details>(file: Uint8Array, key: string): ExplainerFile<Details> {
  const model = fromBinary(ModelProtoSchema, file);
  const read = (name: string): string =>
    model.metadataProps.find((entry) => entry.key === `attrix.${name}`)?.value ?? '';
  if (read('version') !== String(EXPLAINER_VERSION)) throw new Error('The explainer is of another version.');
  if (
    read('key') !== key ||
    read('checksum') !== checksumOf(model) ||
    dialectOf(model) !== dialectOf(DIALECT) ||
    externalTensorsOf(model).length > 0 ||
    !isWrittenAs(model, file)
  )
    throw new Error('The explainer is damaged.');
  return {
    file,
    details: fromLosslessJson(read('details')) as Details,
    trainings: fromLosslessJson(read('trainings')) as Training[],
  };
}

/** The checksum leaves this out, and the runtime refuses a file in which it is damaged. */
function dialectOf({ irVersion, opsetImport }: typeof DIALECT): string {
  return [irVersion, ...opsetImport.flatMap(({ domain, version }) => [domain, version])].join();
}

/** Our parser forgives a damaged tag, and the runtime's does not. */
function isWrittenAs(model: ModelProto, file: Uint8Array): boolean {
  return Buffer.compare(toBinary(ModelProtoSchema, model, { writeUnknownFields: false }), file) === 0;
}

function checksumOf({ graph, metadataProps }: ModelProto): string {
  const hash = createHash('sha256');
  if (graph) hash.update(toBinary(GraphProtoSchema, graph));
  for (const { key, value } of metadataProps) if (key !== 'attrix.checksum') hash.update(value);
  return hash.digest('hex');
}

/** The columns in the order in which networks take them, with the number that stands for each text. */
function describeColumns({ slots, data, background }: Setup): { name: string; codes?: object }[] {
  const seen = slots.map(({ input }) => (input.type === 'text' ? new Map<string, number>() : undefined));
  for (const encoded of background ? [background, data] : [data]) {
    for (const row of seen.some(Boolean) ? range(encoded.table.rowCount) : []) {
      seen.forEach((codes, slot) => {
        if (!codes || codes.size === MOST_CODES) return;
        const text = cellText(encoded.columns[slot], row);
        if (!codes.has(text)) codes.set(text, encoded.rows([row]).cells[slot]);
      });
    }
  }
  return seen.map((codes, slot) => ({
    name: data.columns[slot].name,
    codes: codes && Object.fromEntries(codes),
  }));
}
