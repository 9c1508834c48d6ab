import { InputError } from '../../../protocol/errors';
import { listOf, quote } from '../../../protocol/words';
import type { Setup } from '../../setup/setup';

/** The players with these names, in rising order. */
export function choosePlayers({ players, data }: Setup, chosen: string[]): number[] {
  const names = players.map(({ name }) => name);
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown === undefined) return [...names.keys()].filter((player) => chosen.includes(names[player]));
  throw new InputError(
    `${data.table.name} has no feature ${quote(unknown)} to play. Choose among ${listOf(names)}.`,
  );
}

export function namesOf({ players }: Setup, field: number[]): string[] {
  return field.map((player) => players[player].name);
}
