import { LIMITS } from '../../protocol/limits';
import { Damage } from '../boosted/ensemble';

type NumberFormat = [bytes: number, read: (view: DataView, at: number) => number];

/** All are big-endian. */
const NUMBERS: Record<string, NumberFormat | undefined> = {
  i: [1, (view, at) => view.getInt8(at)],
  U: [1, (view, at) => view.getUint8(at)],
  I: [2, (view, at) => view.getInt16(at)],
  l: [4, (view, at) => view.getInt32(at)],
  L: [8, (view, at) => Number(view.getBigInt64(at))],
  d: [4, (view, at) => view.getFloat32(at)],
  D: [8, (view, at) => view.getFloat64(at)],
};
const CONSTANTS: Record<string, unknown> = { Z: null, T: true, F: false };

/** Universal Binary JSON (draft 12), as the values that the same document in JSON would give. */
export function parseUbjson(bytes: Buffer): unknown {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let position = 0;
  let constants = 0;

  /** Moves past `count` bytes, and returns where they start. */
  const take = (count: number): number => {
    if (!(count >= 0 && position + count <= bytes.length)) throw new Damage('it ends too early');
    return (position += count) - count;
  };
  const marker = (): string => String.fromCharCode(bytes[take(1)]);
  const skip = (wanted: string): boolean => bytes[position] === wanted.charCodeAt(0) && marker() === wanted;
  const number = (type: string): number => {
    const format = NUMBERS[type];
    if (!format) throw new Damage(`byte ${position - 1} marks no known type`);
    return format[1](view, take(format[0]));
  };
  const text = (): string => bytes.toString('utf8', take(number(marker())), position);

  /** A container may declare one type for its items, and their number in place of an end marker. */
  const items = <Item>(end: string, read: (type: string | undefined) => Item): Item[] => {
    const type = skip('$') ? marker() : undefined;
    const count = skip('#') ? number(marker()) : undefined;
    if (count !== undefined && count > bytes.length - position) throw new Damage('it ends too early');
    // Such items take no bytes, so a small file could hold any number of them.
    if (type !== undefined && type in CONSTANTS && (constants += count ?? Infinity) > bytes.length)
      throw new Damage('it has too many empty items');
    const found: Item[] = [];
    while (count === undefined ? !skip(end) : found.length < count) found.push(read(type));
    return found;
  };

  const value = (depth: number, type = marker()): unknown => {
    if (depth > LIMITS.nesting.most) throw new Damage('it is nested too deeply');
    if (type === '[') return items(']', (itemType) => value(depth + 1, itemType));
    if (type === '{')
      return Object.fromEntries(items('}', (itemType) => [text(), value(depth + 1, itemType)]));
    if (type === 'S') return text();
    if (type === 'C') return marker();
    if (type === 'H') return Number(text());
    return type in CONSTANTS ? CONSTANTS[type] : number(type);
  };
  return value(0);
}
