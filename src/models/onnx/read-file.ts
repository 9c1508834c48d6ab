import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { fromBinary } from '@bufbuild/protobuf';
import {
  type GraphProto,
  type ModelProto,
  ModelProtoSchema,
  type TensorProto,
  TensorProto_DataLocation as Location,
} from 'onnx-buf';
import { readInputFile } from '../../data/files';
import { InputError } from '../../protocol/errors';
import { quote } from '../../protocol/words';
import { checkGraph } from './check-graph';
import { externalTensorsOf } from './contents';

export type OnnxFile = ModelProto & { graph: GraphProto };

/** Parses a model and takes in the weights that it keeps in files beside it. */
export async function readOnnxFile(file: string): Promise<OnnxFile> {
  const model = parse(await readInputFile(file), path.basename(file));
  const weightFiles = new Map<string, Buffer>();
  for (const tensor of externalTensorsOf(model)) await inlineWeights(tensor, file, weightFiles);
  checkGraph(path.basename(file), model.graph);
  return model;
}

function parse(bytes: Buffer, name: string): OnnxFile {
  try {
    const model = fromBinary(ModelProtoSchema, bytes);
    if (model.graph?.node.length && model.opsetImport.length > 0) return { ...model, graph: model.graph };
  } catch {
    // The parser's own words ("premature EOF") would not help; the diagnosis below does.
  }
  throw new InputError(`${name} ${diagnose(bytes)}`);
}

function diagnose(bytes: Buffer): string {
  const IR_VERSION_TAG = 0x08;
  if (bytes[0] === IR_VERSION_TAG) {
    return 'starts like an ONNX model but is truncated or damaged. Copy or export it again.';
  }
  if (bytes.toString('latin1', 0, 40).startsWith('version https://git-lfs')) {
    return 'is a Git LFS pointer and not the ONNX model itself. Run "git lfs pull" to fetch it.';
  }
  return 'is not an ONNX model. Export the model to ONNX (skl2onnx, onnxmltools or torch.onnx) and choose that file.';
}

async function inlineWeights(
  tensor: TensorProto,
  modelFile: string,
  read: Map<string, Buffer>,
): Promise<void> {
  const entry = (key: string): string | undefined => tensor.externalData.find((e) => e.key === key)?.value;
  const location = entry('location') ?? '';
  const bytes = read.get(location) ?? (await readWeightFile(modelFile, location));
  read.set(location, bytes);

  const start = Number(entry('offset') ?? 0);
  const end = entry('length') === undefined ? bytes.length : start + Number(entry('length'));
  if (!(start >= 0 && end <= bytes.length)) {
    throw new InputError(
      `${location} is truncated: ${path.basename(modelFile)} expects more weights in it. Copy or export both again.`,
    );
  }
  tensor.rawData = new Uint8Array(bytes.subarray(start, end));
  tensor.dataLocation = Location.DEFAULT;
  tensor.externalData = [];
}

async function readWeightFile(modelFile: string, location: string): Promise<Buffer> {
  const folder = path.dirname(path.resolve(modelFile));
  const file = path.resolve(folder, location);
  const keeps = `${path.basename(modelFile)} keeps its weights in ${quote(location)}`;
  const outside = new InputError(`${keeps}, outside its folder. Export it again with the weights beside it.`);
  if (!isInside(folder, file)) throw outside;
  const real = await realpath(file).catch(() => {
    throw new InputError(`${keeps}, which is missing. Copy that file into the model's folder.`);
  });
  // Model caches link both files into one store, so a link may lead to the real model's folder too.
  const homes = [await realpath(folder), path.dirname(await realpath(modelFile))];
  if (!homes.some((home) => isInside(home, real))) throw outside;
  return readInputFile(real);
}

function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}
