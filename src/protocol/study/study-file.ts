import path from 'node:path';
import { applyEdits, modify, parse, type ParseError, printParseErrorCode, visit } from 'jsonc-parser';
import * as z from 'zod';
import { InputError } from '../errors';
import { checkLimit } from '../limits';
import { optionsSchema, type Study } from '../options/options';
import { studySourcesSchema, withPaths } from './sources';
import { validate } from './validate';
import { listOf, quote } from '../words';

const STUDY_VERSION = 1;

/** An object that refuses a key it does not know, naming those it does. */
function closed<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `has the unknown key ${listOf(issue.keys)}. Choose among ${listOf(Object.keys(shape))}.`
        : undefined,
  });
}

export const studyFileSchema = closed({
  $schema: z.string().optional(),
  schemaVersion: z.literal(STUDY_VERSION).meta({ description: 'The version of the study format.' }),
  ...studySourcesSchema.shape,
  options: closed(optionsSchema.shape).optional().meta({ description: 'Options for the analyses.' }),
}).meta({ title: 'Attrix study', description: 'Paths are relative to this file.' });

/** The study in `text`, with its paths resolved against the folder of `file`. */
export function parseStudy(text: string, file: string): Study {
  const name = path.basename(file);
  const json = parseJson(text.replace(/^\uFEFF/, ''), name);
  const version = (json as { schemaVersion?: unknown } | null)?.schemaVersion;
  if (typeof version === 'number' && version > STUDY_VERSION) {
    throw new InputError(
      `${name} has study format ${version}, which is newer than this Attrix. Update Attrix.`,
    );
  }
  const stored = validate(studyFileSchema, json, (keys) =>
    keys.length ? `${quote(keys.join('.'))} in ${name}` : name,
  );
  const study: Study = { ...studySourcesSchema.parse(stored), options: stored.options ?? {} };
  return withPaths(study, (source) => path.resolve(path.dirname(file), source.replaceAll('\\', '/')));
}

/** A sentence for each key that stands twice. It also limits nesting, as the parser calls itself for each bracket. */
export function repeatedKeys(text: string, name: string): string[] {
  const sentences: string[] = [];
  const open: Set<string>[] = [];
  const begin = (): void => checkLimit('nesting', open.push(new Set()), `${name} has`);
  const end = (): void => void open.pop();
  const onObjectProperty = (key: string, _offset: number, _length: number, line: number): void => {
    if (open.at(-1)?.has(key))
      sentences.push(
        `${name} has the key ${quote(key)} again on line ${line + 1}, and the last one counts. Keep one.`,
      );
    open.at(-1)?.add(key);
  };
  visit(text, {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty,
  });
  return sentences;
}

function parseJson(text: string, name: string): unknown {
  checkLimit('document', text.length, `${name} has`);
  repeatedKeys(text, name);
  const errors: ParseError[] = [];
  const json: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length === 0) return json;
  const line = text.slice(0, errors[0].offset).split(/\r\n?|\n/).length;
  const cause = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  throw new InputError(`${name} is not valid JSON: ${cause} on line ${line}. Correct it there.`);
}

/** The text of a study file. Given the file's present text, only what differs is changed, so comments stay. */
export function formatStudy(study: Study, file: string, present = '{}\n'): string {
  // An edit would change the first of two equal keys, and be lost behind the second.
  const [repeated] = repeatedKeys(present, path.basename(file));
  if (repeated) throw new InputError(repeated);
  const relative = (source: string): string =>
    path.relative(path.dirname(file), source).replaceAll(path.sep, '/');
  const stored: Record<string, unknown> = { schemaVersion: STUDY_VERSION, ...withPaths(study, relative) };
  const before = (parse(present) ?? {}) as Record<string, unknown> & { options?: Record<string, unknown> };
  const options: Record<string, unknown> = study.options;
  const changes = [
    ...['schemaVersion', ...Object.keys(studySourcesSchema.shape)].map((key) => ({
      at: [key],
      from: before[key],
      to: stored[key],
    })),
    ...Object.keys(optionsSchema.shape).map((key) => ({
      at: ['options', key],
      from: before.options?.[key],
      to: options[key],
    })),
  ].filter(({ from, to }) => JSON.stringify(from) !== JSON.stringify(to));
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  return changes.reduce(
    (text, { at, to }) => applyEdits(text, modify(text, at, to, { formattingOptions })),
    present,
  );
}
