import { isGpMethod } from '../../protocol/options/gp';
import type { ExplainResult, RowExplanation } from '../../protocol/results/results';
import {
  addAttempt,
  type DirectMethod,
  explainRow,
  explainRows,
  isDirect,
  shortcutOf,
  startRun,
  stepAside,
} from '../explain/explain';
import type { Inquiry } from '../explain/inquiry';
import { openingOf, type Run } from '../explain/result';
import { explainByShortcut, FIRST_ROWS, type Shortcut } from '../explain/shortcut';
import { checkShortcut } from '../explain/shortcut-check';
import { type Opening, tallyOf } from '../explain/tally';
import { type Job, withoutProgress } from '../job';
import { CHUNK_ROWS } from '../learned/fastshap/explain';
import { believeRow, believerFor, gpResult } from '../learned/gp/explain';
import type { Account, Start } from './account';

export type Keep = (account: Account, rows: RowExplanation[]) => void;

/** Explains any stretch of some rows exactly as a run over all of them would. */
export interface Stretches extends Start {
  /**
   * Hands `keep` the rows from place `from` up to `to`, as soon as each is finished. It gives up, with the
   * difference, if the reading of a model's trees fails only on these rows.
   */
  explain: (from: number, to: number, keep: Keep) => Promise<{ gap?: number }>;
}

export async function openStretches(inquiry: Inquiry, rows: number[], job: Job): Promise<Stretches> {
  const { method = 'auto' } = inquiry.options;
  if (isGpMethod(method)) return byProcess(inquiry, rows, job);
  if (!isDirect(method)) return byNetwork(inquiry, rows, job);

  const run = startRun(inquiry, method);
  const shortcut = shortcutOf(inquiry);
  if (shortcut) {
    const first = rows.slice(0, FIRST_ROWS);
    const { gap, sent } = await checkShortcut(inquiry, shortcut, first, job);
    // Each row is sent once, and is counted with its stretch.
    if (gap === undefined) {
      const explain = byShortcut(inquiry, shortcut, rows, job);
      return { opening: openingOf(inquiry, run), sent: run.sent + sent - first.length, explain };
    }
    run.sent += sent;
    stepAside(inquiry, run, gap);
  }
  return {
    opening: openingOf(inquiry, run),
    sent: run.sent,
    explain: byRow(inquiry, method, run, rows, job),
  };
}

const plainAccount = (rows: RowExplanation[], sent: number): Account =>
  tallyOf({ rows, sent, fewestBackgroundUsed: Infinity, warnings: [] });

const OF_ROWS = ['additive', 'exact', 'converged', 'modelRows', 'normalisedImportance', 'rows'];

/** From the result for no rows. */
function startOf(empty: ExplainResult): Start {
  const opening = Object.entries(empty).filter(([key]) => !OF_ROWS.includes(key));
  return { opening: Object.fromEntries(opening) as Opening, sent: empty.modelRows };
}

function byShortcut(inquiry: Inquiry, shortcut: Shortcut, rows: number[], job: Job): Stretches['explain'] {
  return (from, to, keep) =>
    explainByShortcut(inquiry, shortcut, rows.slice(from, to), job, (chunk) =>
      keep(plainAccount(chunk, chunk.length), chunk),
    );
}

function byRow(
  inquiry: Inquiry,
  method: DirectMethod,
  start: Run,
  rows: number[],
  job: Job,
): Stretches['explain'] {
  const { savings } = inquiry.rules;
  return async (from, to, keep) => {
    for (const row of rows.slice(from, to)) {
      const { requested = 0, computed = 0 } = savings ?? {};
      const run: Run = { ...start, rows: [], sent: 0, warnings: [...start.warnings] };
      addAttempt(run, await explainRow(inquiry, method, row, job));
      const account = {
        ...tallyOf(run),
        openingWarnings: openingOf(inquiry, run).warnings,
        savings: savings && {
          requested: savings.requested - requested,
          computed: savings.computed - computed,
        },
      };
      keep(account, run.rows);
    }
    return {};
  };
}

async function byProcess(inquiry: Inquiry, rows: number[], job: Job): Promise<Stretches> {
  const believer = await believerFor(inquiry, job);
  return {
    ...startOf(gpResult(inquiry, believer, [])),
    async explain(from, to, keep) {
      for (const row of rows.slice(from, to)) {
        const believed = [await believeRow(inquiry, believer, row, job)];
        keep(plainAccount(believed, 0), believed);
      }
      return {};
    },
  };
}

/** A network's last digits depend on the rows that it is run with, so every run cuts them at the same places. */
async function byNetwork(inquiry: Inquiry, rows: number[], job: Job): Promise<Stretches> {
  const start = startOf(await explainRows(inquiry, [], job));
  const quiet = withoutProgress(job);
  return {
    ...start,
    async explain(from, to, keep) {
      for (let first = from - (from % CHUNK_ROWS); first < to; first += CHUNK_ROWS) {
        const chunk = await explainRows(inquiry, rows.slice(first, first + CHUNK_ROWS), quiet);
        const sentForEach = (chunk.modelRows - start.sent) / chunk.rows.length;
        const own = chunk.rows.slice(Math.max(0, from - first), to - first);
        keep(plainAccount(own, sentForEach * own.length), own);
      }
      return {};
    },
  };
}
