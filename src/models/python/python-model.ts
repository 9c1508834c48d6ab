import { readInputFile } from '../../data/files';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { splitModelPath } from '../../protocol/study/model-files';
import { boostedModelFile } from '../boosted/boosted-model';
import { readEnsemble } from '../boosted/read-ensemble';
import type { Categories, ModelFile, ModelInput, TaskHints } from '../model';
import { MISSING_TEXT, type Vocabulary } from '../rows';
import { withMissing } from '../xgboost/read-xgboost';
import { startBlackBox } from './black-box';
import { Bridge, type Description } from './bridge';
import { estimatorOf } from './estimator';
import { type FrameColumn, frameColumn } from './frames';
import type { Message } from './messages';

/** Opens a pickle, or a name in a Python file. That runs its code. */
export async function openPythonModel(model: string): Promise<ModelFile> {
  const bridge = new Bridge(model);
  const { name } = bridge;
  const { file, member } = splitModelPath(model);
  if (member === undefined && /\.py$/i.test(file))
    throw new InputError(`${name} is a script. Name the function or the model in it, as in ${name}:predict.`);
  // A file that is missing or empty is reported like any other, before Python starts.
  await readInputFile(file);

  const loaded = await bridge.load();
  const description = loaded.header;
  const trees = ownTrees(name, loaded);
  const inputs = trees?.inputs ?? inputsOf(description);
  const loadWarnings = description.warnings.map(
    (text) => `Loading ${name}, Python warned: ${text.replace(/\s+/g, ' ')}`,
  );
  return {
    name,
    inputs,
    async start(sample, vocabulary, hints) {
      const columns = frameColumns(inputs, description, hints, vocabulary);
      const { model, form } = trees
        ? {
            model: await trees.start(sample, vocabulary, hints),
            form: description.names ? ('categories' as const) : ('array' as const),
          }
        : await startBlackBox(bridge, description, columns, sample, hints);
      const estimator = description.estimator && estimatorOf(bridge, description.estimator, columns, form);
      return { ...model, estimator, warnings: [...loadWarnings, ...model.warnings] };
    },
    close: () => bridge.close(),
  };
}

/** A bare booster is read like its library's own file, which is exact and fast. Python runs any that cannot be. */
function ownTrees(name: string, { header, body }: Message<Description>): ModelFile | undefined {
  if (!header.trees) return undefined;
  try {
    const ensemble = { ...readEnsemble(name, header.trees, body), classes: header.classes };
    return boostedModelFile(
      name,
      header.missing === undefined ? ensemble : withMissing(ensemble, header.missing),
    );
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function inputsOf({ names, width, categories }: Description): ModelInput[] {
  const encoded = new Map(Object.entries(categories));
  const categoriesOf = (name: string): Categories | undefined => {
    const known = encoded.get(name)?.known;
    // Whether an unknown category is an error is for the pipeline to say.
    return known && { known, isStrict: false, missing: MISSING_TEXT };
  };
  if (!names)
    return [
      {
        name: 'X',
        type: 'any',
        width,
        categories: range(width ?? 0)
          .map(String)
          .map(categoriesOf),
      },
    ];
  return names.map((name): ModelInput => {
    const found = encoded.get(name);
    if (!found) return { name, type: 'any', width: 1 };
    return { name, type: found.isText ? 'text' : 'number', width: 1, categories: [categoriesOf(name)] };
  });
}

/** Under the model's own names for its inputs, or else the table's. */
function frameColumns(
  inputs: ModelInput[],
  { names }: Description,
  { columns = [] }: TaskHints,
  vocabulary: Vocabulary,
): FrameColumn[] {
  return columns.map((column, slot) => {
    const input = names ? inputs[slot] : { ...inputs[0], categories: [inputs[0].categories?.[slot]] };
    return frameColumn(names?.[slot] ?? column.name, input, column, vocabulary);
  });
}
