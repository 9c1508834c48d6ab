import path from 'node:path';
import { readInputFile } from '../data/files';
import { InputError } from '../protocol/errors';
import { HEAD_BYTES, isPythonModel, type TreeFormat, treeFormatOf } from '../protocol/study/model-files';
import { boostedModelFile } from './boosted/boosted-model';
import { readEnsemble } from './boosted/read-ensemble';
import type { ModelFile } from './model';
import { openOnnxModel } from './onnx/onnx-model';
import { openPythonModel } from './python/python-model';

const SAVE_AGAIN = 'Load it in XGBoost and call save_model("model.json").';

/** Files that people take for a model that Attrix reads, by how they start. */
const LOOK_ALIKES: [head: RegExp, diagnosis: string][] = [
  [
    /^\s*(\[\s*\{\s*"nodeid"|booster\[0\]:)/,
    "is XGBoost's dump of its trees, which lacks the base score and the objective. Call save_model in place of dump_model.",
  ],
  [
    /^\s*\{\s*"name"\s*:\s*"tree"/,
    'is LightGBM\'s dump of its trees. Call save_model("model.txt") in place of dump_model.',
  ],
  [/^(binf|.{136,200}(gbtree|gblinear|dart))/s, `is in XGBoost's old binary format. ${SAVE_AGAIN}`],
  [
    /^\s*\{\s*"learner"\s*:/,
    `holds XGBoost's settings and no trees. Call save_model in place of save_config.`,
  ],
];

/** Opens a model of any format that Attrix reads. */
export async function openModel(file: string, output?: string): Promise<ModelFile> {
  if (/\.onnx$/i.test(file)) return openOnnxModel(file, output);
  const name = path.basename(file);
  const bytes = isPythonModel(file) ? undefined : await readInputFile(file);
  const format = bytes && formatOf(bytes);
  if ((format || !bytes) && output !== undefined)
    throw new InputError(`${name} has no named outputs. Leave out the model output (--model-output).`);
  if (!bytes) return openPythonModel(file);
  if (format) return boostedModelFile(name, readEnsemble(name, format, bytes));

  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const ONNX_OR_POINTER = /^([\b]|version https:\/\/git-lfs)/;
  if (ONNX_OR_POINTER.test(head)) return openOnnxModel(file, output);
  const diagnosis =
    LOOK_ALIKES.find(([start]) => start.test(head))?.[1] ??
    'is no model that Attrix reads. Choose an ONNX file, one that XGBoost or LightGBM wrote with save_model, ' +
      'or a .joblib or .pkl file. "Attrix: Export to ONNX" helps with the others.';
  throw new InputError(`${name} ${diagnosis}`);
}

/** A program that rewrites JSON may order its keys so that the first bytes do not tell. */
function formatOf(bytes: Buffer): TreeFormat | undefined {
  const isReordered = (): boolean => bytes.includes('"learner_model_param"') && bytes.includes('"tree_info"');
  return treeFormatOf(bytes) ?? (isReordered() ? 'xgboost-json' : undefined);
}
