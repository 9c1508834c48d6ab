import { signalOwners, type StructuralShapley, structuralShapley } from '../../estimators/structural';
import { Random } from '../../math/random';
import { largestMagnitude, mean, range, sum } from '../../math/vectors';
import type { Model, Quantity } from '../../models/model';
import { pickRows, type Rows } from '../../models/rows';
import { evaluateStructure, type Structure } from '../../models/structure';
import type { RowExplanation } from '../../protocol/results';
import { checkFinite } from '../finite';
import type { Job } from '../job';
import { inChunks } from '../selection';
import type { Question } from './question';

/** Exact values from a model's trees and linear terms, with no coalitions to evaluate. */
export interface Shortcut {
  method: 'tree' | 'linear';
  structure: Structure;
  /** The player behind each signal. */
  owners: number[];
  /** Holds the tables, once they have been needed. */
  prepared?: { shapley: StructuralShapley; baseline: number };
}

/** The runtime sums in single precision. A larger gap than this share of the scores is a real one. */
const ALLOWED_GAP = 5e-5;
const MIXED_ROWS = 128;
const CHUNK_ROWS = 2048;

export async function findShortcut(
  model: Model,
  quantity: Quantity,
  columnOwners: Int32Array,
): Promise<Shortcut | undefined> {
  const structure = await model.structure(quantity);
  const owners = structure && signalOwners(structure, columnOwners);
  return owners && { method: structure.trees.length > 0 ? 'tree' : 'linear', structure, owners };
}

/**
 * Compares the structure with the runtime on the background, the rows and mixes of the two.
 * `gap` is the first difference too large to be rounding, and `sent` counts the rows sent to the model.
 */
export async function checkShortcut(
  question: Question,
  { structure }: Shortcut,
  rows: number[],
  job: Job,
): Promise<{ gap?: number; sent: number }> {
  const { setup, scorer, background, backgroundScores } = question;
  const typical = largestMagnitude(backgroundScores);
  const findGap = async (sample: Rows, scores: Float64Array): Promise<number | undefined> => {
    const signals = await structure.readSignals(sample);
    const gaps = scores.map((score, row) => Math.abs(score - evaluateStructure(structure, signals, row)));
    return gaps.find((gap, row) => !(gap <= ALLOWED_GAP * Math.max(typical, Math.abs(scores[row]))));
  };

  let gap = await findGap(background, backgroundScores);
  let sent = 0;
  for (const chunk of inChunks(rows, CHUNK_ROWS)) {
    if (gap !== undefined) break;
    const sample = setup.data.rows(chunk);
    gap = await findGap(sample, checkFinite(await scorer.score(sample), setup.model, setup.data, chunk));
    sent += chunk.length;
    await job.checkpoint();
  }
  if (gap !== undefined) return { gap, sent };
  const mixed = mixRows(question, rows);
  return { gap: await findGap(mixed, await scorer.score(mixed)), sent: sent + mixed.count };
}

function mixRows({ setup, background, owners }: Question, rows: number[]): Rows {
  const random = new Random(0);
  const own = setup.data.rows(range(MIXED_ROWS).map(() => rows[random.below(rows.length)]));
  const mixed = pickRows(
    background,
    range(MIXED_ROWS).map(() => random.below(background.count)),
  );
  for (let start = 0; start < mixed.cells.length; start += mixed.width) {
    const isMember = setup.players.map(() => random.next() < 0.5);
    owners.forEach((player, column) => {
      if (isMember[player]) mixed.cells[start + column] = own.cells[start + column];
    });
  }
  return mixed;
}

export async function* explainByShortcut(
  question: Question,
  shortcut: Shortcut,
  rows: number[],
  job: Job,
): AsyncGenerator<RowExplanation[]> {
  const { setup, background, backgroundScores } = question;
  const { structure, owners } = shortcut;
  const count = setup.players.length;
  if (!shortcut.prepared) {
    const signals = await structure.readSignals(background);
    const shapley = structuralShapley(structure, owners, count, { count: background.count, signals });
    shortcut.prepared = { shapley, baseline: mean(backgroundScores) };
  }
  const { shapley, baseline } = shortcut.prepared;
  const standardErrors = new Array<number>(count).fill(0);

  for (let start = 0; start < rows.length;) {
    // A small first chunk gets something on the screen, even for a forest of full-grown trees.
    const chunk = rows.slice(start, (start += start === 0 ? 64 : CHUNK_ROWS));
    const signals = await structure.readSignals(setup.data.rows(chunk));
    const totals = await shapley({ count: chunk.length, signals }, job.checkpoint);
    yield chunk.map((row, at) => {
      const values = Array.from(totals.subarray(at * count, (at + 1) * count));
      return {
        row,
        prediction: baseline + sum(values),
        baseline,
        values,
        standardErrors,
        exact: true,
        converged: true,
      };
    });
  }
}
