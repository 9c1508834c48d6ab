import { cellText, type Column } from '../../data/table';
import type { Player } from '../../games/players/players';
import { describePlace } from '../../protocol/wording/pieces';
import type { Setup } from './setup';

const SHORT_NUMBER = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 5, useGrouping: false });

/** A cell for reading: long fractions are rounded, and an empty one says so. */
export function shortCell(column: Column, row: number): string {
  const value = column.values[row];
  if (column.kind !== 'number') return cellText(column, row) || 'missing';
  if (Number.isNaN(value)) return 'missing';
  const isCode = /^0\d/.test(cellText(column, row));
  if (isCode) return cellText(column, row);
  return Number.isInteger(value) || Math.abs(value) >= 1e5
    ? String(Math.round(value))
    : SHORT_NUMBER.format(value);
}

/** A feature's value in one row: its cell, the level that is set, or a group's cells. */
export function featureText({ data, pieces }: Setup, player: Player | undefined, row: number): string {
  // The noise of an observed outcome is a feature with no column.
  if (!player) return '';
  if (pieces) return describePlace(pieces.where, player.slots[0]);
  const columns = player.slots.map((slot) => data.columns[slot]);
  if (player.kind === 'column') return shortCell(columns[0], row);
  if (player.kind === 'group') return columns.map((column) => shortCell(column, row)).join(', ');
  const set = columns.find(({ values }) => values[row] === 1);
  return set ? set.name.slice(player.name.replace(/_\*$/, '').length).replace(/^[_=:.\- ]+/, '') : 'other';
}
