import type { FindingLink } from '../../protocol/results/audit';
import { fieldsOf } from '../../protocol/study/fields';
import { type Reading, readingSchema } from '../../protocol/study/reading';
import type { Subject } from './subject';

/** Single quotes keep a POSIX shell from reading anything into a name. */
const shellWord = (word: string): string =>
  /^[\w./,:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** Without these, the command would misread the table that the audit read. */
function readingWords(reading: Reading): string[] {
  return fieldsOf(readingSchema).flatMap(({ key, flag }) => {
    const value = reading[key as keyof Reading];
    if (value === undefined || value === true) return [];
    return value === false ? [`--no-${flag}`] : [`--${flag}`, shellWord(String(value))];
  });
}

function commandLine(
  { study }: Subject,
  name: string,
  flags: Record<string, string | undefined> = {},
): string {
  const { model, data, target, features, task, modelOutput, mapping = {} } = study;
  const pairs = [
    ...Object.entries({
      model,
      data,
      target,
      features: features?.join(),
      task,
      'model-output': modelOutput,
      ...flags,
    }),
    ...Object.entries(mapping).map((pair) => ['map', pair.join('=')]),
  ];
  const words = pairs.flatMap(([flag, value]) =>
    value === undefined ? [] : [`--${flag}`, shellWord(value)],
  );
  return ['attrix', name, ...words, ...readingWords(study)].join(' ');
}

/** Where a finding sends its reader: a tab in the editor, and the same as a command. */
export const LINKS = {
  importance: (subject: Subject, feature?: string): FindingLink => ({
    title: 'See what the model relies on',
    ...(subject.labelled.data
      ? { tab: 'Features', command: commandLine(subject, 'importance', { method: 'permutation' }) }
      : { tab: 'Many rows', command: commandLine(subject, 'explain') }),
    subject: feature,
  }),
  drift: (subject: Subject, feature: string): FindingLink => ({
    title: 'See what changed since training',
    tab: 'Drift',
    subject: feature,
    command: commandLine(subject, 'drift', { data: subject.study.train, new: subject.study.data }),
  }),
  row: (subject: Subject, row: number): FindingLink => ({
    title: `Explain row ${row}`,
    tab: 'This row',
    row,
    command: commandLine(subject, 'explain', { rows: String(row) }),
  }),
  values: (subject: Subject): FindingLink => {
    const { train, data } = subject.study;
    return {
      title: 'See which rows do harm',
      tab: 'Data',
      command: commandLine(subject, 'value rows', train ? { train, validation: data } : {}),
    };
  },
  predictions: (subject: Subject): FindingLink => ({
    title: 'See the predictions',
    tab: 'Predictions',
    command: commandLine(subject, 'predict'),
  }),
  order: (subject: Subject, flags: { features?: string }): FindingLink => ({
    title: 'Check the column mapping',
    tab: 'Setup',
    command: commandLine(subject, 'audit', { train: subject.study.train, ...flags }),
  }),
};
