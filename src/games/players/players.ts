import type { Column } from '../../data/table';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { listOf, quote } from '../../protocol/words';
import { findOneHotGroups } from './one-hot';

/** A feature: one column, or several that enter and leave a coalition together. */
export interface Player {
  name: string;
  /** Places in the model's row. */
  slots: number[];
  kind: 'column' | 'one-hot' | 'group';
}

export interface Grouping {
  groups?: Record<string, string[]>;
  oneHot?: boolean;
}

/** The players, in the order of their first columns. `tables` holds each table's columns, slot by slot. */
export function findPlayers(tables: Column[][], tableName: string, grouping: Grouping): Player[] {
  const names = tables[0].map(({ name }) => name);
  const slotsOf = (name: string): number[] => range(names.length).filter((slot) => names[slot] === name);
  const detected = grouping.oneHot === false ? [] : findOneHotGroups(tables);

  const groupOf = new Map<number, Player>();
  for (const [name, members] of Object.entries(grouping.groups ?? {})) {
    const group: Player = { name, slots: [], kind: 'group' };
    for (const member of members) {
      const slots = detected.find((found) => found.name === member)?.slots ?? slotsOf(member);
      const problem = `Group ${quote(name)} names ${quote(member)}`;
      if (slots.length === 0) {
        throw new InputError(
          `${problem}, which is no feature of ${tableName}. Choose among ${listOf(names)}.`,
        );
      }
      const other = slots.map((slot) => groupOf.get(slot)).find(Boolean);
      if (other)
        throw new InputError(`${problem}, which is in group ${quote(other.name)} already. Keep it in one.`);
      for (const slot of slots) groupOf.set(slot, group);
      group.slots.push(...slots);
    }
  }
  for (const { name, slots } of detected) {
    const group: Player = { name, slots: slots.filter((slot) => !groupOf.has(slot)), kind: 'one-hot' };
    for (const slot of group.slots) groupOf.set(slot, group);
  }

  const players = new Map<string, Player>();
  names.forEach((name, slot) => {
    const player = groupOf.get(slot) ?? { name, slots: slotsOf(name), kind: 'column' };
    const namesake = players.get(player.name);
    if (namesake && !namesake.slots.includes(slot)) {
      throw new InputError(
        `Group ${quote(player.name)} has the name of a feature of ${tableName}. Rename the group.`,
      );
    }
    players.set(player.name, player);
  });
  return [...players.values()];
}

/** The player that each slot belongs to. */
export function ownersOf(players: Player[]): Int32Array {
  const owners = new Int32Array(players.reduce((count, { slots }) => count + slots.length, 0));
  players.forEach(({ slots }, player) => slots.forEach((slot) => (owners[slot] = player)));
  return owners;
}
