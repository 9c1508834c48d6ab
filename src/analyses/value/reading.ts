import { type Column, findColumn, type Table } from '../../data/table';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { Task } from '../../protocol/study/sources';
import { listOf, quote } from '../../protocol/words';
import type { Setup } from '../setup/setup';
import { readTarget } from '../setup/table-features';

const KEY_NAME = /(^|[\W_])(id|ID|Id|uuid|UUID)$|[a-z](Id|ID)$/;
/** The least share of a key's cells that differ. Some rows may be copies. */
const KEY_SHARE = 0.9;
/** A target with no more whole numbers than this, each used twice on average, is taken as classes. */
const MOST_CLASSES = 12;

/** The columns that the model takes, or else those listed, or else all of the training table that describe a row. */
export function chooseFeatures(
  { features, target }: Study,
  setup: Setup | undefined,
  [training, ...others]: Table[],
  without: string[],
): { features: string[]; warnings: string[] } {
  const isOpen = (name: string): boolean => name !== target && !without.includes(name);
  const given = setup?.slots.flatMap(({ column }) => column ?? []) ?? features;
  if (given) return { features: [...new Set(given)].filter(isOpen), warnings: [] };

  const own = training.columns.filter(({ name }) => isOpen(name) && !training.indexColumns.includes(name));
  // Keys that count up would make the last training rows the nearest to every validation row.
  const keys = own.filter(isKey).map(({ name }) => name);
  const names = own.map(({ name }) => name).filter((name) => !keys.includes(name));
  for (const table of others) {
    const lacking = names.filter((name) => !findColumn(table, name));
    if (lacking.length > 0)
      throw new InputError(
        `${table.name} lacks ${listOf(lacking, 4)} of ${training.name}. Give it the same columns, or list the columns to use with --features.`,
      );
  }
  return {
    features: names,
    warnings: keys.map(
      (key) => `${quote(key)} looks like an id, so it is no feature. To use it, list it in --features.`,
    ),
  };
}

function isKey({ name, values }: Column): boolean {
  return (
    KEY_NAME.test(name) &&
    values.every((value) => !(value % 1)) &&
    new Set(values).size >= KEY_SHARE * values.length
  );
}

/** As `readTarget`, but a few whole numbers that repeat, such as 0, 1 and 2, are classes too. */
export function chooseTarget(
  tables: Table[],
  name: string | undefined,
  task: Task | undefined,
): { target: ReturnType<typeof readTarget>; warnings: string[] } {
  const target = readTarget(tables, name, task);
  if (task || target.kind !== 'integer') return { target, warnings: [] };
  const labels = target.values.flatMap((run) => [...run.filter(Number.isFinite)]);
  const { size } = new Set(labels);
  if (size > Math.min(MOST_CLASSES, labels.length / 2)) return { target, warnings: [] };
  return {
    target: readTarget(tables, name, 'classification'),
    warnings: [
      `${quote(target.name)} is taken as ${size} classes. If it holds amounts, give --task regression.`,
    ],
  };
}
