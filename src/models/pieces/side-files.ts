import { existsSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { parseLooseJson } from '../../data/text/loose-json';
import { decodeWhole, readLimitedFile } from '../../data/text/text';
import { InputError } from '../../protocol/errors';
import { checkNesting } from '../../protocol/limits';
import { validate } from '../../protocol/study/validate';

/* The files that Hugging Face and timm keep beside a model. */

const SIDE_FILES = [
  'config.json',
  'preprocessor_config.json',
  'tokenizer.json',
  'tokenizer_config.json',
  'labels.txt',
] as const;
type SideFile = (typeof SIDE_FILES)[number];

/** The hub keeps exported models in a folder "onnx", below their other files. */
export function findSideFile(model: string, name: SideFile): string | undefined {
  const folder = path.dirname(path.resolve(model));
  const folders = path.basename(folder) === 'onnx' ? [folder, path.dirname(folder)] : [folder];
  return folders.map((each) => path.join(each, name)).find((file) => existsSync(file));
}

export function sideFilesOf(model: string): string[] {
  return SIDE_FILES.flatMap((name) => findSideFile(model, name) ?? []);
}

async function readSideText(model: string, name: SideFile): Promise<string | undefined> {
  const file = findSideFile(model, name);
  return file && decodeWhole(name, await readLimitedFile(file, 'wholeText')).text;
}

export async function readSideFile<Schema extends z.ZodType>(
  model: string,
  name: SideFile,
  schema: Schema,
): Promise<z.infer<Schema> | undefined> {
  const text = await readSideText(model, name);
  if (text === undefined) return undefined;
  const where = `${name} beside ${path.basename(model)}`;
  checkNesting(text, `${where} has`);
  let json: unknown;
  try {
    json = parseLooseJson(text);
  } catch {
    throw new InputError(`${where} is not valid JSON. Copy or save it again.`);
  }
  return validate(schema, json, (keys) => (keys.length > 0 ? `"${keys.join('.')}" in ${where}` : where));
}

const labelsSchema = z.object({
  id2label: z.record(z.string(), z.coerce.string()).nullish(),
  label_names: z.array(z.string()).nullish(),
  problem_type: z.string().nullish(),
});

export interface Labels {
  names?: string[];
  /** Each class has a probability of its own, and they need not add up to 1. */
  isMultiLabel: boolean;
  isRegression: boolean;
}

export async function readLabels(model: string, given: string[] | undefined): Promise<Labels> {
  const config = await readSideFile(model, 'config.json', labelsSchema);
  const lines = (await readSideText(model, 'labels.txt'))?.trim().split(/\s*[\r\n]\s*/);
  // Whole numbers as keys come in rising order.
  const numbered = config?.id2label && Object.values(config.id2label);
  return {
    names: given ?? lines ?? numbered ?? config?.label_names ?? undefined,
    isMultiLabel: config?.problem_type === 'multi_label_classification',
    isRegression: config?.problem_type === 'regression',
  };
}
