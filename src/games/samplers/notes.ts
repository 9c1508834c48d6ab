import { countOf, listOf } from '../../protocol/words';
import { MOST_LEVELS } from './coding';
import type { Placed, Space } from './space';

/** Fewer rows for each coordinate than this leave a covariance mostly noise. */
const ROWS_PER_COORDINATE = 5;

/** A sentence about the players with such a coding, if there are any. */
function about(space: Space, applies: (coding: Placed) => boolean, say: (names: string) => string): string[] {
  const players = space.domain.players.filter((_, player) => space.codings[player].some(applies));
  const names = players.map(({ name }) => name);
  return names.length > 0 ? [say(listOf(names, 8))] : [];
}

export function spaceNotes(space: Space): string[] {
  const { count, width } = space.points;
  const notes = about(
    space,
    ({ variable }) => variable.kind === 'category' && new Set(variable.values).size > MOST_LEVELS,
    (names) =>
      `Only the ${MOST_LEVELS - 1} commonest categories of ${names} are told apart when conditioning.`,
  );
  if (count < ROWS_PER_COORDINATE * width) {
    notes.push(
      `${countOf(count, 'reference row')} are few for a covariance of ${countOf(width, 'column')}, ` +
        'so dependence is overstated. Give a larger background.',
    );
  }
  return notes;
}

export function gaussianNotes(space: Space): string[] {
  return [
    ...about(
      space,
      ({ decode, flagCount }) => !decode && flagCount > 0,
      (names) =>
        `A normal distribution fits categories poorly: the chances of ${names} are linear approximations. ` +
        'The tree sampler suits them better.',
    ),
    ...spaceNotes(space),
  ];
}
