import type { Table } from '../../data/table';
import { type Examples, pickExamples } from '../../learn/learners/learner';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Study } from '../../protocol/options/options';
import type { Task } from '../../protocol/study/sources';
import { valuedFiles } from '../../protocol/study/valued-files';
import { countOf, listOf, quote } from '../../protocol/words';
import { UNWATCHED } from '../job';
import type { Loader } from '../setup/loader';
import type { Setup } from '../setup/setup';
import { readFeatures, type SharedColumn } from '../setup/table-features';
import { heldOutShare, lotsOf } from './held-out';
import { chooseFeatures, chooseTarget } from './reading';

/** Some labelled rows of a table. */
export interface Part extends Examples {
  table: Table;
  /** Each row's number in the table, rising. */
  numbers: number[];
}

/** The rows to value, and those that judge them. */
export interface Valuation {
  task: Task;
  target: string;
  /** The names of the classes. Empty for a regression. */
  classes: string[];
  /** The features, coded alike in all parts. */
  columns: SharedColumn[];
  training: Part;
  /** What values are measured on, and choices made on. */
  validation: Part;
  /** What scores a choice. It has no rows if there is no test file and too few validation rows to spare any. */
  test: Part;
  /** The validation rows, and the test rows if those were taken from them. */
  wholeValidation: Part;
  /** The study's model, if it has one. */
  setup?: Setup;
  /** Where the parts came from. */
  facts: Record<string, string>;
  warnings: string[];
}

export interface Reading {
  /** Columns that are no features, such as votes or the client's name. Only the training table needs them. */
  without?: string[];
  /** Keeps every training row, with the label NaN where it has none. The table may then lack the target. */
  isUnlabelled?: boolean;
}

/** The share of the validation rows that stands in for a test file, if they are at least this many. */
const TEST_SHARE = 1 / 3;
const LEAST_TO_SPLIT = 30;

export async function readValuation(
  study: Study,
  loader: Loader,
  reading: Reading = {},
  { checkpoint } = UNWATCHED,
): Promise<Valuation> {
  const { seed = DEFAULTS.seed } = study.options;
  const files = valuedFiles(study);
  const paths = [files.training, files.validation, study.test].filter((file) => file !== undefined);
  const tables = await Promise.all(paths.map((file) => loader.table(file, study)));
  await checkpoint();
  const setup = study.model === undefined ? undefined : await loader.setup(study);
  const { features, warnings: leftOut } = chooseFeatures(study, setup, tables, reading.without ?? []);
  const { columns, rows } = readFeatures(tables, { features, target: study.target, oneHot: false });
  await checkpoint();
  const lacksLabels =
    reading.isUnlabelled && files.validation && !tables[0].columns.some(({ name }) => name === study.target);
  const { target, warnings: guessed } = chooseTarget(
    lacksLabels ? tables.slice(1) : tables,
    study.target,
    study.task ?? setup?.model.task,
  );
  const labels = lacksLabels ? [new Float64Array(rows[0].count).fill(NaN), ...target.values] : target.values;

  const warnings = [...tables.flatMap((table) => table.warnings), ...leftOut, ...guessed];
  const labelled = (source: number): number[] => {
    const numbers = range(rows[source].count).filter((row) => Number.isFinite(labels[source][row]));
    const lost = rows[source].count - numbers.length;
    if (lost > 0 && !(source === 0 && reading.isUnlabelled))
      warnings.push(
        `Left out: ${countOf(lost, 'row')} of ${tables[source].name} without ${quote(target.name)}.`,
      );
    return numbers;
  };
  const partOf = (source: number, numbers: number[]): Part => ({
    ...pickExamples({ rows: rows[source], labels: labels[source] }, numbers),
    table: tables[source],
    numbers,
  });

  const judge = files.validation ? 1 : 0;
  const lots = lotsOf(tables[judge], features, seed);
  await checkpoint();
  const share = files.validation ? 1 : heldOutShare(rows[0].count);
  const own = labelled(0);
  const judging = (files.validation ? labelled(1) : own).filter((row) => lots[row] < share);
  const heldOut = new Set(files.validation ? [] : judging);
  const cut = study.test || judging.length < LEAST_TO_SPLIT ? 0 : share * TEST_SHARE;
  const parts = {
    training: partOf(
      0,
      (reading.isUnlabelled ? range(rows[0].count) : own).filter((row) => !heldOut.has(row)),
    ),
    validation: partOf(
      judge,
      judging.filter((row) => lots[row] >= cut),
    ),
    test: study.test
      ? partOf(judge + 1, labelled(judge + 1))
      : partOf(
          judge,
          judging.filter((row) => lots[row] < cut),
        ),
    wholeValidation: partOf(judge, judging),
  };
  const valuation = {
    task: target.task,
    target: target.name,
    classes: target.levels ?? [],
    columns,
    setup,
    ...parts,
  };
  checkSizes(valuation, reading);
  if (files.validation === files.training)
    warnings.push(
      'The training rows are validated on themselves, which hides wrong labels. Give another validation file, or none.',
    );
  return {
    ...valuation,
    facts: {
      Features: `${listOf(features, 12)}.`,
      ...factsOf(parts, !files.validation, Boolean(study.test), seed),
    },
    warnings: [...new Set(warnings)],
  };
}

function checkSizes(
  { training, validation, task, classes, target }: Omit<Valuation, 'facts' | 'warnings'>,
  { isUnlabelled }: Reading,
): void {
  if (training.numbers.length === 0)
    throw new InputError(
      `${training.table.name} has no labelled row to value. Fill in ${quote(target)}, or add rows.`,
    );
  if (validation.numbers.length === 0)
    throw new InputError(
      `${validation.table.name} has too few labelled rows to validate on. Give a file of them with --validation.`,
    );
  // Votes may name the other classes.
  if (task === 'classification' && classes.length < 2 && !isUnlabelled)
    throw new InputError(
      `${quote(target)} is the same in every row of ${training.table.name}. Choose another target.`,
    );
}

function factsOf(
  {
    training,
    validation,
    test,
    wholeValidation,
  }: Pick<Valuation, 'training' | 'validation' | 'test' | 'wholeValidation'>,
  isHeldOut: boolean,
  hasTestFile: boolean,
  seed: number,
): Record<string, string> {
  const rowsOf = ({ numbers, table }: Part): string => `${countOf(numbers.length, 'row')} of ${table.name}`;
  const spared = `${test.numbers.length.toLocaleString('en-US')} of the validation rows, set aside with seed ${seed}. Choices are made on the other ${validation.numbers.length.toLocaleString('en-US')}.`;
  return {
    Training: `${rowsOf(training)}.`,
    Validation: `${rowsOf(wholeValidation)}${isHeldOut ? `, held out with seed ${seed} because there is no validation file` : ''}.`,
    Test: hasTestFile
      ? `${rowsOf(test)}.`
      : test.numbers.length > 0
        ? spared
        : 'None: there are too few validation rows to spare any.',
  };
}
