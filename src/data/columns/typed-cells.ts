/** Cells of formats that have types, spelled as pandas would write them to CSV. */
import { spellNumber } from './cells';
import type { ColumnBuilder } from './builder';

const MILLISECONDS_PER_DAY = 86_400_000;

export function hasTimeOfDay(cell: unknown): boolean {
  return cell instanceof Date && Math.abs(cell.getTime() % MILLISECONDS_PER_DAY) > 0;
}

function spellDate(date: Date, withTime: boolean): string {
  if (Number.isNaN(date.getTime())) return '';
  const [day, time] = date.toISOString().split('T');
  return withTime ? `${day} ${time.replace(/(\.000)?Z$/, '')}` : day;
}

function withoutBigIntegers(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
}

/** `withTime` is decided per column, so that midnight is spelled like the other hours. */
export function spellCell(cell: unknown, withTime = false): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'number') return spellNumber(cell);
  if (typeof cell === 'bigint') return String(cell);
  if (typeof cell === 'boolean') return cell ? 'True' : 'False';
  if (cell instanceof Date) return spellDate(cell, withTime);
  return JSON.stringify(cell, withoutBigIntegers);
}

export function addCell(builder: ColumnBuilder, cell: unknown, withTime = false): void {
  if (typeof cell === 'number') builder.addNumber(cell);
  else builder.addText(spellCell(cell, withTime));
}
