import { topPlayers } from '../../../estimators/ranks/agreement';
import { norm, range, sum } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { RowExplanation } from '../../../protocol/results/results';
import { explainBlackBox } from '../../explain/black-box';
import type { Inquiry } from '../../explain/inquiry';
import { explainByShortcut } from '../../explain/shortcut';
import type { Job } from '../../job';

/** The model's own marginal values of some rows. */
export interface Reference {
  rows: RowExplanation[];
  sent: number;
}

export const LEADING = 3;
const MOST_ROWS = { exact: 40, sampled: 8 };

/** Exact where the model's structure allows, else sampled. No rows, if the budget is too small for that. */
export async function referenceOf(
  inquiry: Inquiry,
  rows: number[],
  budget: number,
  job: Job,
): Promise<Reference> {
  const { shortcut, background } = inquiry.question;
  const reference: Reference = { rows: [], sent: 0 };
  const within = (share: number): Inquiry => ({
    ...inquiry,
    options: { budget: background.count + Math.floor(share) },
  });
  try {
    if (shortcut) {
      const exact: RowExplanation[] = [];
      const picks = rows.slice(0, MOST_ROWS.exact);
      const { gap, sent } = await explainByShortcut(
        within(budget / picks.length),
        shortcut,
        picks,
        job,
        (chunk) => exact.push(...chunk),
      );
      return { rows: gap === undefined ? exact : [], sent };
    }
    const picks = rows.slice(0, MOST_ROWS.sampled);
    for (const row of picks) {
      const { explanation, sent } = await explainBlackBox(within(budget / picks.length), 'sampled', row, job);
      reference.rows.push(explanation);
      reference.sent += sent;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return reference;
}

/** How near the network's values, row after row, come to those. */
export function agreementWith({ rows }: Reference, values: ArrayLike<number>): Record<string, number> {
  const truth = rows.flatMap((row) => row.values);
  if (norm(truth) === 0) return {};
  const count = truth.length / rows.length;
  const found = rows.map((row, at) => {
    const leaders = topPlayers(
      range(count).map((player) => values[at * count + player]),
      LEADING,
    );
    const wanted = topPlayers(row.values, LEADING);
    return { hits: wanted.filter((player) => leaders.includes(player)).length, of: wanted.length };
  });
  return {
    valueError: norm(truth.map((value, at) => value - values[at])) / norm(truth),
    leadingAgreement: sum(found.map(({ hits }) => hits)) / sum(found.map(({ of }) => of)),
    auditedRows: rows.length,
    referenceError: norm(rows.flatMap((row) => row.standardErrors)) / norm(truth),
  };
}
