import type { GraphDocument, GraphProblem } from '../../protocol/graph';
import { quote } from '../../protocol/words';
import { problemAt } from './parse';

/** Each compares a name with every column. */
const MOST_SUGGESTIONS = 20;

/** Levenshtein's distance, with a swap of neighbours as one step. */
function editDistance(first: string, second: string): number {
  const rows = [Array.from({ length: second.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= first.length; row++) {
    const above = rows[row - 1];
    const current = [row];
    for (let column = 1; column <= second.length; column++) {
      const change = above[column - 1] + Number(first[row - 1] !== second[column - 1]);
      const swapped =
        row > 1 && first[row - 1] === second[column - 2] && first[row - 2] === second[column - 1];
      const swap = swapped ? rows[row - 2][column - 2] + 1 : Infinity;
      current.push(Math.min(change, swap, above[column] + 1, current[column - 1] + 1));
    }
    rows.push(current);
  }
  return rows[first.length][second.length];
}

function nearestName(name: string, candidates: string[]): string | undefined {
  const plain = (text: string): string =>
    text
      .normalize()
      .toLowerCase()
      .replace(/[\s_.-]/g, '');
  let nearest: string | undefined;
  const wanted = plain(name);
  let least = Math.floor(wanted.length / 3) + 1;
  for (const candidate of candidates) {
    if (Math.abs(plain(candidate).length - wanted.length) >= least) continue;
    const distance = editDistance(wanted, plain(candidate));
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** A problem for each node, or member of a group, that is not latent and names no column or feature. */
export function unknownColumns(
  { nodes }: GraphDocument,
  columnNames: readonly string[],
  featureNames: readonly string[],
): GraphProblem[] {
  const known = new Set([...featureNames, ...columnNames]);
  let suggestions = 0;
  return nodes.flatMap(({ name, latent, columns, ranges }) =>
    (latent ? [] : (columns ?? [name]))
      .filter((column) => !known.has(column))
      .map((column) => {
        const nearest = suggestions++ < MOST_SUGGESTIONS ? nearestName(column, [...known]) : undefined;
        const subject = columns ? `Group ${quote(name)} lists ${quote(column)}, which` : quote(column);
        const remedy = columns ? 'Correct it, or take it out.' : 'Correct it, or mark it [latent].';
        const advice = nearest === undefined ? remedy : `Did you mean ${quote(nearest)}?`;
        return problemAt(ranges[0], 'error', `${subject} is no column or feature of the data. ${advice}`);
      }),
  );
}
