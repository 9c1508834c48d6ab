import { ANALYSES, sourcesOf } from '../analyses/catalog';
import { type Field, fieldsOf } from '../protocol/study/fields';
import { optionsSchema } from '../protocol/options/options';
import { studySourcesSchema } from '../protocol/study/sources';
import { helpOf, usageOf } from './flags';

/** docs/options.md. */
export function referencePage(): string {
  const commands = Object.entries(ANALYSES).map(([name, analysis]) => ({
    name,
    ...analysis,
    keys: [...Object.keys(sourcesOf(analysis).shape), ...Object.keys(analysis.options.shape)],
  }));
  const row = (field: Field): string => {
    const users = commands.filter(({ keys }) => keys.includes(field.key)).map(({ name }) => name);
    const where = users.length === commands.length ? 'all' : users.join(', ');
    return `| \`${usageOf(field)}\` | \`${field.key}\` | ${helpOf(field)} | ${where} |`;
  };
  const table = (fields: Field[]): string[] => [
    '| Flag | Study key | Meaning | Commands |',
    '|---|---|---|---|',
    ...fields.map(row),
  ];
  return [
    '# Commands and options',
    '',
    '`npm run docs` writes this page from the declared options. [Command line and files](cli.md) covers the output.',
    '',
    '| Command | What it does | Example, in `media/sample` |',
    '|---|---|---|',
    ...commands.map(
      ({ name, description, example }) => `| \`${name}\` | ${description} | \`attrix ${name} ${example}\` |`,
    ),
    '',
    '## Sources',
    '',
    'These stand at the top level of a study file.',
    '',
    ...table(fieldsOf(studySourcesSchema)),
    '',
    '## Options',
    '',
    'These stand under `options`.',
    '',
    ...table(fieldsOf(optionsSchema)),
    '',
  ].join('\n');
}
