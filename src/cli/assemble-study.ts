import path from 'node:path';
import type { Command } from 'commander';
import type { Analysis } from '../analyses/analysis';
import { sourcesOf } from '../analyses/catalog';
import { decodeWhole, readLimitedFile } from '../data/text/text';
import { InputError } from '../protocol/errors';
import { type Field, fieldsOf } from '../protocol/study/fields';
import { optionsSchema, type Study } from '../protocol/options/options';
import { parseStudy, repeatedKeys } from '../protocol/study/study-file';
import { validate } from '../protocol/study/validate';
import { listOf, quote } from '../protocol/words';
import { optionFor } from './flags';

/** Values by their keys, and how a message should name a key. */
export interface Given {
  values: Record<string, unknown>;
  nameOf: (key: string) => string;
}

export function fieldsFor(analysis: Analysis): Field[] {
  return [...fieldsOf(sourcesOf(analysis)), ...fieldsOf(analysis.options)];
}

/** A function has no exit code to fail with. */
export function callableFields(analysis: Analysis): Field[] {
  return fieldsFor(analysis).filter(({ key }) => key !== 'failOn');
}

export function givenAsFlags(command: Command, fields: Field[]): Given {
  const entries = fields.flatMap((field): [string, unknown][] => {
    const name = optionFor(field).attributeName();
    return command.getOptionValueSource(name) === 'cli' ? [[field.key, command.getOptionValue(name)]] : [];
  });
  return {
    values: Object.fromEntries(entries),
    nameOf: (key) => `--${fields.find((field) => field.key === key)?.flag}`,
  };
}

export function givenInCall(name: string, analysis: Analysis, values: Given['values']): Given {
  const keys = callableFields(analysis).map(({ key }) => key);
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  const unknown = entries.map(([key]) => key).filter((key) => !keys.includes(key));
  if (unknown.length > 0)
    throw new InputError(
      `${name} has no field ${listOf(unknown)}. Choose among ${listOf(keys, keys.length)}.`,
    );
  return { values: Object.fromEntries(entries), nameOf: (key) => `The field ${quote(key)}` };
}

/** What is given overrides what the study file holds. */
export async function assembleStudy(
  analysis: Analysis,
  file: string | undefined,
  { values, nameOf }: Given,
  warn: (sentence: string) => void,
): Promise<Study> {
  const stored = file === undefined ? undefined : await readStudy(file, warn);
  const describe = ([key]: string[]): string => nameOf(key);
  return {
    // An analysis reads only the sources that it declares.
    ...(validate(sourcesOf(analysis), { ...stored, ...values }, describe) as Omit<Study, 'options'>),
    options: validate(optionsSchema, { ...stored?.options, ...values }, describe),
  };
}

async function readStudy(file: string, warn: (sentence: string) => void): Promise<Study> {
  const text = await readStudyText(file);
  const study = parseStudy(text, file);
  for (const sentence of repeatedKeys(text, path.basename(file))) warn(sentence);
  return study;
}

async function readStudyText(file: string): Promise<string> {
  if (!/\.jsonc?$/i.test(file)) {
    throw new InputError(
      `"${file}" is no study file (NAME.attrix.json). Give a table with --data and a model with --model.`,
    );
  }
  const decoded = decodeWhole(path.basename(file), await readLimitedFile(file, 'document'));
  // A guessed encoding could misspell a column or a path.
  if (decoded.warnings.length > 0)
    throw new InputError(`"${file}" is not in UTF-8. Save it in that encoding.`);
  return decoded.text;
}
