import { meaningOf } from '../../../data/columns/cells';
import { cellText, type Column, findColumn, type Table } from '../../../data/table';
import { ABSTAINS, type Votes } from '../../../estimators/rules/votes';
import { noSuchColumn } from '../../../models/mapping';
import { InputError } from '../../../protocol/errors';
import { listOf, quote } from '../../../protocol/words';
import { findClass } from '../../setup/quantity';

/** More distinct cells than this are no classes. */
export const MOST_CLASSES = 100;

const RULE_NAME = /^(lf|rule|vote|annotator|labell?er|rater|worker)s?([\d_ .-]|$)/i;

/** The columns that the names stand for. A name that ends in `*` stands for all that start like it. */
export function voteColumns(table: Table, names: string[] | undefined, target?: string): string[] {
  if (!names) {
    const suggested = suggestVotes(table, target);
    const hint = suggested.length > 0 ? ` In ${table.name}, ${listOf(suggested, 4)} look like votes.` : '';
    throw new InputError(`This needs one column for each rule. Name them with --votes.${hint}`);
  }
  const all = table.columns.map(({ name }) => name);
  const found = names.flatMap((name) => {
    if (name === target)
      throw new InputError(`${quote(name)} is the target, so it cannot hold votes. Leave it out of --votes.`);
    const isPattern = name.endsWith('*') && !all.includes(name);
    const matches = all.filter((own) =>
      isPattern ? own !== target && own.startsWith(name.slice(0, -1)) : own === name,
    );
    if (matches.length === 0) throw new InputError(noSuchColumn(table, name));
    return matches;
  });
  return [...new Set(found)];
}

/** Columns named like rules, or failing those, the ones that abstain and otherwise hold nothing but `classes`. */
export function suggestVotes(table: Table, target?: string, classes = classesIn(table, target)): string[] {
  const few = table.columns.filter(
    ({ name, values }) => name !== target && new Set(values).size <= MOST_CLASSES,
  );
  const named = few.filter(({ name }) => RULE_NAME.test(name));
  const isVotes = (column: Column): boolean => {
    const cast = spellingsOf(column).filter((text) => meaningOf(text) !== ABSTAINS);
    const abstains = column.values.includes(NaN) || cast.length < spellingsOf(column).length;
    return abstains && cast.length > 0 && cast.every((text) => findClass(classes, text) >= 0);
  };
  return (named.length > 0 ? named : few.filter(isVotes)).map(({ name }) => name);
}

/** Columns that the validation table lacks, and that hold nothing but its classes and the votes of `rules`. */
export function votesLackingIn(
  validation: Table,
  training: Table,
  rules: string[],
  target?: string,
): string[] {
  const cast = rules.flatMap((name) => spellingsOf(findColumn(training, name)!).slice(0, MOST_CLASSES));
  const classes = [...new Set([...classesIn(validation, target), ...cast])];
  const isVote = (text: string): boolean => meaningOf(text) === ABSTAINS || findClass(classes, text) >= 0;
  return training.columns
    .filter((column) => !findColumn(validation, column.name) && spellingsOf(column).every(isVote))
    .map(({ name }) => name);
}

export function classesIn(table: Table, target: string | undefined): string[] {
  const labels = target === undefined ? undefined : findColumn(table, target);
  return labels ? spellingsOf(labels).slice(0, MOST_CLASSES) : ['0', '1'];
}

function spellingsOf(column: Column): string[] {
  const rows = new Map(Array.from(column.values, (value, row) => [value, row]));
  rows.delete(NaN);
  return [...rows.values()].map((row) => cellText(column, row));
}

interface Ballot {
  /** Those of the labels, and then any that only the votes name. */
  classes: string[];
  warnings: string[];
  /** The votes on some rows of a table, which must be one of those given. */
  read(table: Table, rows: number[]): Votes;
}

/** Works out which class each spelling of a vote stands for. */
export function readBallot(tables: Table[], names: string[], labelled: string[]): Ballot {
  const columnsOf = (table: Table): Column[] => names.map((name) => findColumn(table, name)!);
  for (const table of tables) {
    const crowded = columnsOf(table).find(({ values }) => new Set(values).size > MOST_CLASSES);
    if (crowded)
      throw new InputError(
        `Column ${quote(crowded.name)} of ${table.name} has too many different cells to hold votes. Leave it out of --votes.`,
      );
  }
  const warnings: string[] = [];
  // Where the classes are -1 and 1, it is the custom that 0 abstains.
  const silence = findClass(labelled, '-1') < 0 ? ABSTAINS : findClass(labelled, '0') < 0 ? 0 : undefined;
  const spellings = [...new Set(tables.flatMap(columnsOf).flatMap(spellingsOf))];
  const cast = spellings.filter((text) => meaningOf(text) !== silence);
  if (silence !== ABSTAINS)
    warnings.push(`-1 is a class, so only ${silence === 0 ? '0 and empty cells' : 'empty cells'} abstain.`);

  const classes = [...labelled];
  const codes = new Map<string, number>();
  if (cast.length === 0 || cast.some((text) => findClass(labelled, text) >= 0)) {
    for (const text of cast) {
      const found = findClass(classes, text);
      codes.set(text, found < 0 ? classes.push(text) - 1 : found);
    }
  } else if (cast.every((text) => Number(text) in labelled)) {
    for (const text of cast) codes.set(text, Number(text));
    warnings.push(`The votes only number the classes. They are taken to be ${listOf(labelled)}, from 0.`);
  } else {
    throw new InputError(
      `The votes in ${tables[0].name} are ${listOf(cast, 4)}, but the classes are ${listOf(labelled, 4)}. Spell them alike, or check --votes and --target.`,
    );
  }
  if (classes.length > labelled.length)
    warnings.push(
      `No labelled row is ${listOf(classes.slice(labelled.length), 4)}, so such votes always count as wrong. If they abstain, write -1 or nothing.`,
    );

  const read = (table: Table, rows: number[]): Votes => {
    const cells = new Int16Array(rows.length * names.length);
    columnsOf(table).forEach((column, rule) =>
      rows.forEach(
        (row, at) => (cells[at * names.length + rule] = codes.get(cellText(column, row)) ?? ABSTAINS),
      ),
    );
    return { rowCount: rows.length, ruleCount: names.length, classCount: classes.length, cells };
  };
  return { classes, warnings, read };
}
