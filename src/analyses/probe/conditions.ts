import { isMissingText, meaningOf, parseNumber } from '../../data/columns/cells';
import { cellText, type Column, findColumn, type Table } from '../../data/table';
import { noSuchColumn } from '../../models/mapping';
import { InputError } from '../../protocol/errors';
import { listOf, quote } from '../../protocol/words';

const ORDERS: Record<string, ((value: number, limit: number) => boolean) | undefined> = {
  '<': (value, limit) => value < limit,
  '<=': (value, limit) => value <= limit,
  '>': (value, limit) => value > limit,
  '>=': (value, limit) => value >= limit,
};

/** A name or value may be in quotes, and must be if it holds " and ", or if the name holds an operator. */
const CLAUSE =
  /\s*("[^"]*"|[^"<>=!][^<>=]*?)\s*(<=|>=|!=|==?|<|>)\s*("[^"]*"|'[^']*'|.*?)(?:\s+and\s+|\s*$)/iy;
export const MISSING = 'missing';

export interface Clause {
  column: Column;
  operator: string;
  value: string;
}

/** Which rows meet a condition such as `age >= 50 and region = north`. */
export function matchCondition(condition: string, table: Table): (row: number) => boolean {
  const pattern = new RegExp(CLAUSE);
  const tests: ((row: number) => boolean)[] = [];
  const unquote = (text: string): string => text.replace(/^(["'])(.*)\1$/, '$2');
  do {
    const match = pattern.exec(condition);
    if (!match) {
      throw new InputError(
        `${quote(condition)} is no condition. Write one like region = north or age >= 50, and join several by "and".`,
      );
    }
    const column = findColumn(table, unquote(match[1]));
    if (!column) throw new InputError(noSuchColumn(table, unquote(match[1])));
    tests.push(testOf({ column, operator: match[2], value: unquote(match[3]) }, table));
  } while (pattern.lastIndex < condition.length);
  return (row) => tests.every((test) => test(row));
}

/** As `matchCondition` reads it. */
export function conditionText(clauses: Clause[]): string {
  const quoted = (text: string, pattern: RegExp): string => (pattern.test(text) ? `"${text}"` : text);
  return clauses
    .map(
      ({ column, operator, value }) =>
        `${quoted(column.name, /[<>=!]|^$|^ | $/)} ${operator} ${quoted(value, / and |^=/i)}`,
    )
    .join(' and ');
}

export function testOf({ column, operator, value }: Clause, table: Table): (row: number) => boolean {
  const { name, kind, values, spelling } = column;
  const where = `Column ${quote(name)} of ${table.name}`;
  const joining = /\sor\s|[&|]/i.test(value) ? ' Conditions can only be joined by "and".' : '';
  const order = ORDERS[operator];
  if (order) {
    const limit = parseNumber(value);
    if (kind === 'category')
      throw new InputError(`${where} holds categories, which have no order. Use = or !=.`);
    if (limit === undefined)
      throw new InputError(`${where} cannot be compared with ${quote(value)}. Give a number.${joining}`);
    return (row) => order(values[row], limit);
  }

  const isWanted = operator !== '!=';
  const meaning = meaningOf(value);
  const levels = kind === 'category' ? spelling!.levels : [];
  const matches = levels.map((level) => meaningOf(level) === meaning);
  if (isMissingText(value) || (value === MISSING && !matches.includes(true)))
    return (row) => Number.isNaN(values[row]) === isWanted;
  if (matches.includes(true)) return (row) => (matches[values[row]] ?? false) === isWanted;
  if (kind !== 'category' && typeof meaning === 'number')
    return (row) => (values[row] === meaning) === isWanted;
  const remedy =
    kind === 'category'
      ? `Choose one of ${listOf(levels, 12)}.`
      : `It holds values like ${quote(cellText(column, 0))}.`;
  throw new InputError(`${where} never holds ${quote(value)}. ${remedy}${joining}`);
}
