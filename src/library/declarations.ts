import { ANALYSES } from '../analyses/catalog';
import { callableFields } from '../cli/assemble-study';
import type { Field } from '../protocol/study/fields';

/** The commands whose results `types.ts` spells out. */
const RESULTS: Record<string, string | undefined> = {
  audit: 'AuditResult',
  drift: 'DriftResult',
  explain: 'ExplainResult',
  importance: 'ImportanceResult',
  interactions: 'InteractionsResult',
  predict: 'PredictResult',
  stability: 'StabilityResult',
  'value clients': 'PlayerValuesResult',
  'value rows': 'RowValuesResult',
  'value rules': 'PlayerValuesResult',
};

const TYPES: Record<Exclude<Field['kind'], 'choice'>, string> = {
  text: 'string',
  number: 'number',
  switch: 'boolean',
  list: 'readonly string[]',
  pairs: 'Record<string, string>',
  lists: 'Record<string, readonly string[]>',
};

const OTHERS = `/** Join the shards of explain into the result of a single run. */
export function merge(files: readonly string[], run?: Pick<RunOptions, 'signal' | 'out'>): Promise<ExplainResult>;

/** A fault in what Attrix was given. The message names the file, the cause and the remedy. */
export class InputError extends Error {}
`;

const comment = (text: string): string => `/** ${text.replaceAll('*/', '* /')} */`;

/** `value rows` is exported as `valueRows`. */
export const exportName = (command: string): string =>
  command.replace(/[ -](.)/g, (_, letter: string) => letter.toUpperCase());

/** dist/library.d.ts. `types` is the text of `types.ts`, and each command's fields follow from its options. */
export function declarations(types: string): string {
  const commands = Object.entries(ANALYSES).map(([name, analysis]) => {
    const fields = callableFields(analysis).flatMap(({ key, description, kind, choices, isRequired }) => {
      const type = kind === 'choice' ? choices.map((choice) => `'${choice}'`).join(' | ') : TYPES[kind];
      return [`  ${comment(description)}`, `  ${key}${isRequired ? '' : '?'}: ${type};`];
    });
    return [
      comment(analysis.description),
      `export function ${exportName(name)}(input: Input<{`,
      ...fields,
      `}>, run?: RunOptions): Promise<${RESULTS[name] ?? 'Result'}>;\n`,
    ].join('\n');
  });
  return [types.replace(/^\/\*.*\*\/\s+/, ''), ...commands, OTHERS].join('\n');
}
