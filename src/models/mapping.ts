import { type Column, findColumn, type Table } from '../data/table';
import { range, sum } from '../math/vectors';
import { InputError } from '../protocol/errors';
import { LIMITS, pastLimit } from '../protocol/limits';
import { countOf, listOf, quote } from '../protocol/words';
import type { Categories, ModelFile, ModelInput } from './model';

/** A place in the model's row, and the column that fills it. */
export interface Slot {
  /** The input's name, with the position for an input that takes several columns: `x[3]`. */
  name: string;
  input: ModelInput;
  categories?: Categories;
  /** Undefined if no column was found. */
  column: string | undefined;
}

export interface MappingChoices {
  target?: string;
  features?: string[];
  /** Slot name to column name. */
  mapping?: Record<string, string>;
}

export interface Mapping {
  slots: Slot[];

  /** Why the mapping cannot be used, with the remedy. */
  problem?: string;
}

/** Works out which column fills each slot, as far as it can. */
export function mapColumns(model: ModelFile, table: Table, choices: MappingChoices): Mapping {
  const { target, features } = choices;
  if (sum(model.inputs.map(({ width }) => width ?? 1)) > LIMITS.columns.most)
    return { slots: [], problem: pastLimit('columns', `${model.name} takes`) };
  const chosen = new Map(Object.entries(choices.mapping ?? {}));
  const available = (features ?? table.columns.map(({ name }) => name)).filter((name) => name !== target);
  const named = model.inputs.map((input) =>
    input.width === 1 ? (chosen.get(input.name) ?? matchName(input.name, available)) : undefined,
  );
  const spare = available.filter(
    (name) => !named.includes(name) && (features ?? !table.indexColumns.includes(name)),
  );

  // Inputs of one column are found by name. A list of features, or one lone input, goes by position too.
  const byPosition = model.inputs.filter(
    (input, index) =>
      named[index] === undefined && (input.width !== 1 || features || model.inputs.length === 1),
  );
  const { columns, problem } = fillByPosition(byPosition, spare, table, features !== undefined);
  const slots = model.inputs.flatMap((input, index): Slot[] => {
    const filled = columns.get(input) ?? [named[index]];
    return filled.map((column, position) => {
      const name = input.width === 1 ? input.name : `${input.name}[${position}]`;
      const filler = chosen.get(name) ?? column;
      const type = typeFor(input, findColumn(table, filler ?? ''));
      return { name, input: { ...input, type }, categories: input.categories?.[position], column: filler };
    });
  });

  const isAllChosen = slots.every(
    ({ name, input }) => chosen.has(name) || !byPosition.some((other) => other.name === input.name),
  );
  const countProblem =
    problem && !isAllChosen ? wrongCount(model, table, byPosition, spare, choices) : undefined;
  return {
    slots,

    problem:
      unknownName(model, table, slots, choices) ?? countProblem ?? unfilled(model, table, slots, spare),
  };
}

export function typeFor({ type }: ModelInput, column: Column | undefined): ModelInput['type'] {
  if (type !== 'any') return type;
  return column?.kind === 'category' ? 'text' : 'number';
}

/** Exporters replace what is no letter or digit, and people change case; the closest spelling wins. */
function matchName(input: string, columns: string[]): string | undefined {
  if (columns.includes(input)) return input;
  const spellings = [
    (name: string) => name.normalize(),
    (name: string) => name.replace(/[^\p{L}\p{N}_]/gu, '_').replace(/^(?=\d)/, '_'),
    (name: string) =>
      name
        .normalize()
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]/gu, ''),
    (name: string) => name.toLowerCase().replace(/:0$|[^a-z0-9]/g, ''),
  ];
  for (const spell of spellings) {
    const matches = columns.filter((column) => spell(column) === spell(input) && spell(input) !== '');
    if (matches.length === 1) return matches[0];
  }
  return undefined;
}

function fillByPosition(
  inputs: ModelInput[],
  spare: string[],
  table: Table,
  isOrderGiven: boolean,
): { columns: Map<ModelInput, (string | undefined)[]>; problem: boolean } {
  const freeWidth = Math.max(1, spare.length - sum(inputs.map(({ width }) => width ?? 0)));
  const widths = inputs.map(({ width }) => width ?? freeWidth);
  // With an input for texts and one for numbers, the kind of a column says where it goes.
  const isText = (name: string): boolean => findColumn(table, name)?.kind === 'category';
  const textWidth = sum(widths.filter((_, index) => inputs[index].type === 'text'));
  const byKind = !isOrderGiven && spare.filter(isText).length === textWidth;
  const texts = byKind ? spare.filter(isText) : [];
  const others = spare.filter((name) => !texts.includes(name));

  const columns = new Map<ModelInput, (string | undefined)[]>();
  inputs.forEach((input, index) => {
    const queue = byKind && input.type === 'text' ? texts : others;
    columns.set(
      input,
      range(widths[index]).map(() => queue.shift()),
    );
  });
  return { columns, problem: inputs.length > 0 && sum(widths) !== spare.length };
}

function unknownName(
  model: ModelFile,
  table: Table,
  slots: Slot[],
  choices: MappingChoices,
): string | undefined {
  const { target, features = [], mapping = {} } = choices;
  const unknown = [target ?? [], features, Object.values(mapping)]
    .flat()
    .find((name) => !findColumn(table, name));
  if (unknown !== undefined) return noSuchColumn(table, unknown);
  const repeated = features.find((name, index) => features.indexOf(name) !== index || name === target);
  if (repeated !== undefined) {
    const cause = repeated === target ? 'is both the target and a feature' : 'is among the features twice';
    return `${quote(repeated)} of ${table.name} ${cause}. List each feature once, without the target.`;
  }
  if (
    target !== undefined &&
    slots.some(({ name, column }) => column === undefined && matchName(name, [target]))
  ) {
    return `${model.name} takes ${quote(target)} as an input, so it cannot be the target. Name the column that it predicts.`;
  }
  const names = slots.map(({ name }) => name);
  const stray = Object.keys(mapping).find((name) => !names.includes(name));
  return (
    stray &&
    `The column mapping names ${quote(stray)}, but ${model.name} has no such input. It has ${listOf(names)}.`
  );
}

export function noSuchColumn(table: Table, name: string): string {
  const names = table.columns.map((column) => column.name);
  const near = matchName(name, names);
  if (near !== undefined)
    return `${table.name} has no column ${quote(name)}, but one spelled ${quote(near)}. Spell the two alike.`;
  return `${table.name} has no column ${quote(name)}. Choose one of ${listOf(names)}.`;
}

function wrongCount(
  model: ModelFile,
  table: Table,
  inputs: ModelInput[],
  spare: string[],
  choices: MappingChoices,
): string {
  const width = sum(inputs.map((input) => input.width ?? 1));
  const besides = choices.target === undefined ? '' : ` besides the target ${quote(choices.target)}`;
  const found = choices.features
    ? `${spare.length} are listed`
    : `${table.name} has ${spare.length}${besides}`;
  const remedy =
    spare.length < width
      ? 'Add the columns that it was trained on and that are missing.'
      : choices.target === undefined && !choices.features
        ? 'Name the target (--target), or list the columns it takes in order (--features or the column mapping).'
        : 'List the columns it takes in order (--features or the column mapping).';
  return `${model.name} takes ${countOf(width, 'column')}, but ${found}: ${listOf(spare)}. ${remedy}`;
}

function unfilled(model: ModelFile, table: Table, slots: Slot[], spare: string[]): string | undefined {
  const missing = slots.filter(({ column }) => column === undefined).map(({ name }) => name);
  if (missing.length === 0) return undefined;
  const [columns, them] = missing.length === 1 ? ['column', 'it'] : ['columns', 'them'];
  const remedy =
    spare.length === 0
      ? `Add ${them} to the file.`
      : `Add ${them}, or choose among ${listOf(spare)} in the column mapping (--map INPUT=COLUMN).`;
  return `${model.name} needs ${listOf(missing)}, but ${table.name} has no such ${columns}. ${remedy}`;
}

/** The mapped columns of any table with the same headers, such as a background. */
export function columnsFor(slots: Slot[], table: Table): Column[] {
  const names = table.columns.map(({ name }) => name);
  return slots.map(({ column = '' }) => {
    const found = findColumn(table, matchName(column, names) ?? column);
    if (found) return found;
    throw new InputError(
      `The model needs ${quote(column)}, but ${table.name} has no such column. It has ${listOf(names)}. ` +
        'Give it the same columns as the data.',
    );
  });
}
