import {
  forestOf,
  signalOwners,
  type StructuralShapley,
  structuralShapley,
} from '../../estimators/structural';
import { pathShapley } from '../../estimators/tree/path-shapley';
import { expectedScore } from '../../games/path-dependent';
import { mean, sum } from '../../math/vectors';
import type { Model, Quantity } from '../../models/model';
import type { Structure } from '../../models/structure';
import type { RowExplanation } from '../../protocol/results/results';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import { inChunks } from '../setup/selection';
import type { Inquiry } from './inquiry';
import type { Question } from './question';
import { type Check, checkShortcut, firstGap } from './shortcut-check';

/** Exact values from a model's trees and linear terms, with no coalitions to evaluate. */
export interface Shortcut {
  method: 'tree' | 'linear';
  structure: Structure;
  /** The player behind each signal. */
  owners: number[];
  /** For the marginal game, with its background, and for the path-dependent one. Each is made when first needed. */
  prepared?: Prepared;
  alongPaths?: Prepared;
}

interface Prepared {
  shapley: StructuralShapley;
  baseline: number;
}

/** A small first chunk gets something on the screen, even for a forest of full-grown trees. */
export const FIRST_ROWS = 64;
/** Rows in one chunk share much of the work. Large models and wide tables get fewer, to show progress and save memory. */
const CHUNK = { fewestRows: 512, mostRows: 16_384, rowsTimesNodes: 2 ** 31, cells: 2 ** 20 };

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
 * Hands `take` the values of one chunk of rows after another. The first rows are checked beforehand. Each
 * later row is checked for free, since its values add up to what the structure predicts for it.
 */
export async function explainByShortcut(
  inquiry: Inquiry,
  shortcut: Shortcut,
  rows: number[],
  job: Job,
  take: (chunk: RowExplanation[]) => void,
): Promise<Check> {
  const first = rows.slice(0, FIRST_ROWS);
  const { question } = inquiry;
  const check = await checkShortcut(inquiry, shortcut, first, job);
  if (check.gap !== undefined) return check;

  const { shapley, baseline } =
    inquiry.game === 'path-dependent'
      ? (shortcut.alongPaths ??= prepareAlongPaths(question, shortcut))
      : (shortcut.prepared ??= await prepareMarginal(question, shortcut));
  const { setup, scorer } = question;
  const { structure } = shortcut;
  let { sent } = check;
  for (const chunk of [
    first,
    ...inChunks(rows.slice(FIRST_ROWS), chunkRows(structure, setup.players.length)),
  ]) {
    const sample = setup.data.rows(chunk);
    const signals = await structure.readSignals(sample);
    // The model runs while other threads work on the values. Neither may outlast the job if the other fails.
    const totals = shapley({ count: chunk.length, signals }, job.checkpoint);
    const scores = chunk === first ? undefined : Promise.resolve(sample).then((all) => scorer.score(all));
    await Promise.allSettled([totals, scores]);
    const explanations = explanationsOf(chunk, await totals, baseline, setup.players.length);
    if (scores) {
      const finite = checkFinite(await scores, setup.model, setup.data, chunk);
      const gap = firstGap(question, finite, (at) => explanations[at].prediction);
      sent += chunk.length;
      if (gap !== undefined) return { gap, sent };
    }
    take(explanations);
  }
  return { sent };
}

function chunkRows({ trees, signals }: Structure, playerCount: number): number {
  const byNodes = CHUNK.rowsTimesNodes / sum(trees.map(({ split }) => split.length));
  const byCells = CHUNK.cells / Math.max(playerCount, signals.length);
  return Math.floor(Math.max(CHUNK.fewestRows, Math.min(CHUNK.mostRows, byNodes, byCells)));
}

function explanationsOf(
  rows: number[],
  totals: Float64Array,
  baseline: number,
  count: number,
): RowExplanation[] {
  const standardErrors = new Array<number>(count).fill(0);
  return rows.map((row, at) => {
    const values = new Array<number>(count);
    let total = 0;
    for (let player = 0; player < count; player++) total += values[player] = totals[at * count + player];
    return {
      row,
      prediction: baseline + total,
      baseline,
      values,
      standardErrors,
      exact: true,
      converged: true,
    };
  });
}

async function prepareMarginal(
  { setup, background, backgroundScores }: Question,
  { structure, owners }: Shortcut,
): Promise<Prepared> {
  const signals = await structure.readSignals(background);
  const shapley = structuralShapley(structure, owners, setup.players.length, {
    count: background.count,
    signals,
  });
  return { shapley, baseline: mean(backgroundScores) };
}

function prepareAlongPaths({ setup }: Question, { structure, owners }: Shortcut): Prepared {
  const forest = forestOf(structure, owners, setup.players.length);
  return {
    shapley: pathShapley(forest),
    baseline: expectedScore(structure),
  };
}
