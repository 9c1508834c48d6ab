import { Random } from '../../math/random';
import { largestMagnitude, range } from '../../math/vectors';
import { computeScore } from '../../models/boosted/scores';
import { pickRows, type Rows } from '../../models/rows';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import { inChunks } from '../setup/selection';
import type { Inquiry } from './inquiry';
import type { Question } from './question';
import type { Shortcut } from './shortcut';

/** The runtime sums in single precision. A larger gap than this share of the scores is a real one. */
const ALLOWED_GAP = 5e-5;
const MIXED_ROWS = 128;
const CHUNK_ROWS = 2048;

export interface Check {
  /** The first difference from the runtime that is too large to be rounding. */
  gap?: number;
  /** The rows sent to the model. */
  sent: number;
}

/** The backgrounds' scores that a reading has matched, so that the next row need not read them again. */
const matched = new WeakMap<Shortcut, Float64Array>();

/** Compares the structure with the runtime on the background, the rows and mixes of the two. */
export async function checkShortcut(
  { question, options: { budget = Infinity } }: Inquiry,
  shortcut: Shortcut,
  rows: number[],
  job: Job,
): Promise<Check> {
  const { setup, scorer, background, backgroundScores } = question;
  const { structure } = shortcut;

  const findGap = async (sample: Rows, scores: Float64Array): Promise<number | undefined> => {
    const readings = computeScore(
      structure,
      structure.splits,
      await structure.readSignals(sample),
      sample.count,
    );
    return firstGap(question, scores, (row) => readings[row]);
  };

  let gap =
    matched.get(shortcut) === backgroundScores ? undefined : await findGap(background, backgroundScores);
  if (gap === undefined) matched.set(shortcut, backgroundScores);
  let sent = 0;
  for (const chunk of inChunks(rows, CHUNK_ROWS)) {
    if (gap !== undefined) break;
    const sample = setup.data.rows(chunk);
    gap = await findGap(sample, checkFinite(await scorer.score(sample), setup.model, setup.data, chunk));
    sent += chunk.length;
    await job.checkpoint();
  }
  if (gap !== undefined) return { gap, sent };
  // The budget of a single row decides, so that a row is treated the same alone or in a batch.
  const mixed = mixRows(question, rows, Math.max(1, Math.min(MIXED_ROWS, budget - background.count - 1)));
  return { gap: await findGap(mixed, await scorer.score(mixed)), sent: sent + mixed.count };
}

export function firstGap(
  { backgroundScores }: Question,
  scores: Float64Array,
  readingOf: (row: number) => number,
): number | undefined {
  const typical = largestMagnitude(backgroundScores);
  const gaps = scores.map((score, row) => Math.abs(score - readingOf(row)));
  return gaps.find((gap, row) => !(gap <= ALLOWED_GAP * Math.max(typical, Math.abs(scores[row]))));
}

function mixRows({ setup, background, owners }: Question, rows: number[], count: number): Rows {
  const random = new Random(0);
  const own = setup.data.rows(range(count).map(() => rows[random.below(rows.length)]));
  const mixed = pickRows(
    background,
    range(count).map(() => random.below(background.count)),
  );
  for (let start = 0; start < mixed.cells.length; start += mixed.width) {
    const isMember = setup.players.map(() => random.next() < 0.5);
    owners.forEach((player, column) => {
      if (isMember[player]) mixed.cells[start + column] = own.cells[start + column];
    });
  }
  return mixed;
}
