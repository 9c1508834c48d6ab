import type { Game } from '../../games/game';

/** Parts with the same active players. A player's seat is its position among them. */
export interface Group {
  players: number[];
  parts: number[];
}

export function groupParts(game: Game, parts: number[]): Group[] {
  const groups = new Map<string, Group>();
  for (const part of parts) {
    const players = [...game.activePlayers(part)].sort((a, b) => a - b);
    const key = players.join();
    const group = groups.get(key) ?? { players, parts: [] };
    groups.set(key, group);
    group.parts.push(part);
  }
  return [...groups.values()];
}
