import type { Column } from '../../data/table';
import { range } from '../../math/vectors';

const SEPARATOR = /[_=:.\- ]+/g;
/** `is_open` and `is_closed` may never hold together and still be two features. */
const FLAG_PREFIX = /^(is|has|had|was|can|use|uses|flag|no|not)$/i;

/**
 * Columns of 0 and 1 that share a prefix and of which no row has two set, named by that prefix.
 * `tables` holds each table's columns, slot by slot.
 */
export function findOneHotGroups(tables: Column[][]): { name: string; slots: number[] }[] {
  const names = tables[0].map(({ name }) => name);
  const isBinary = (column: Column): boolean =>
    column.kind !== 'category' && column.values.every((value) => value === 0 || value === 1);
  const free = new Set(range(names.length).filter((slot) => tables.every((table) => isBinary(table[slot]))));
  const prefixes = names.map(prefixesOf);

  // Short prefixes first, so that weather_heavy_rain and weather_heavy_snow stay with weather_clear.
  const candidates = [...new Set([...free].flatMap((slot) => prefixes[slot]))].sort(
    (a, b) => a.length - b.length,
  );
  const groups = [];
  for (const prefix of candidates) {
    const slots = [...free].filter((slot) => prefixes[slot].includes(prefix));
    if (new Set(slots.map((slot) => names[slot])).size < 2) continue;
    const name = prefixes[slots[0]].findLast((shared) =>
      slots.every((slot) => prefixes[slot].includes(shared)),
    )!;
    const { fewest, most } = countSet(tables, slots);
    // With a level dropped, some rows have none set. An encoder still writes its columns side by side.
    const isRun = slots[slots.length - 1] - slots[0] === slots.length - 1;
    if (most > 1 || (fewest === 0 && (!isRun || FLAG_PREFIX.test(name)))) continue;
    groups.push({ name: names.includes(name) ? `${name}_*` : name, slots });
    for (const slot of slots) free.delete(slot);
  }
  return groups;
}

function prefixesOf(name: string): string[] {
  return [...name.matchAll(SEPARATOR)]
    .map(({ index }) => name.slice(0, index))
    .filter((prefix) => prefix !== '');
}

function countSet(tables: Column[][], slots: number[]): { fewest: number; most: number } {
  let fewest = Infinity;
  let most = 0;
  for (const table of tables) {
    for (let row = 0; row < table[0].values.length; row++) {
      let count = 0;
      for (const slot of slots) count += table[slot].values[row];
      fewest = Math.min(fewest, count);
      most = Math.max(most, count);
    }
  }
  return { fewest, most };
}
