import { columnOf } from '../../learn/columns';
import { ownersOf } from '../../games/players/players';
import { mean, range, varianceOf } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { Plot } from '../../protocol/results/plot';
import { pickRuns, type Sheet, withSlots } from './sheet';
import { sampleFor, type Subject } from './subject';

/** What the model does when each feature in turn gets other rows' values. */
export interface Reliance {
  sheet: Sheet;
  /** For each feature, its predictions under each shuffle. */
  shuffled: Float64Array[][];
  /** For each feature, how far it moves predictions, as a share of their spread, in the file where that is more. */
  shares: number[];
  ofSlot(slot: number): number;
}

export const SHUFFLES = 4;
/** Rows sent to the model for one shuffle of every feature. */
const BUDGET = 30_000;

export async function measureReliance(subject: Subject): Promise<Reliance> {
  const { players } = subject.setup;
  const most = Math.max(500, Math.min(2000, Math.floor(BUDGET / players.length)));
  const sheet = sampleFor(
    subject,
    'Reliance on features is measured on',
    subject.labelled.data ?? subject.data,
    most,
  );
  // A column that has gone constant moves nothing in the data, however much the model needs it.
  const train =
    subject.train && sampleFor(subject, 'Reliance on features is measured on', subject.train, 500);
  const shuffled: Float64Array[][] = [];
  const shares: number[] = [];
  for (const { slots } of players) {
    const runs = await predictShuffled(subject, sheet, slots);
    const moves = [movedShare(sheet, runs)];
    if (train) moves.push(movedShare(train, await predictShuffled(subject, train, slots, 1)));
    shuffled.push(runs);
    shares.push(Math.max(...moves));
  }
  const owners = ownersOf(players);
  return { sheet, shuffled, shares, ofSlot: (slot) => shares[owners[slot]] };
}

export async function predictShuffled(
  subject: Subject,
  sheet: Sheet,
  slots: number[],
  count = SHUFFLES,
): Promise<Float64Array[]> {
  const random = subject.random(`shuffle ${slots.join()}`);
  const runs = [];
  for (let run = 0; run < count; run++) {
    const donors = random.shuffle(range(sheet.rows.length));
    const rows = withSlots(
      sheet,
      slots.map((slot) => [slot, pickRuns(columnOf(sheet.inputs, slot), donors)]),
    );
    runs.push(await predictOrKeep(subject, sheet, rows));
  }
  return runs;
}

/** Where the model gives no number for a changed row, the row keeps its prediction. */
export async function predictOrKeep(subject: Subject, sheet: Sheet, rows: Rows): Promise<Float64Array> {
  return (await subject.predict(rows)).map((value, at) =>
    Number.isFinite(value) ? value : sheet.predictions[at],
  );
}

export function averaged(runs: Float64Array[]): Float64Array {
  return runs[0].map((_, at) => runs.reduce((total, run) => total + run[at], 0) / runs.length);
}

/** The standard deviation of the predictions, pooled over classes. */
export function spreadOf({ predictions, rows }: Sheet): number {
  const all = { count: rows.length, width: predictions.length / rows.length, cells: predictions };
  return Math.sqrt(mean(range(all.width).map((output) => varianceOf(columnOf(all, output)))));
}

export function distance(first: Float64Array, second: Float64Array): number {
  return Math.sqrt(mean(first.map((value, at) => (value - second[at]) ** 2)));
}

/** 1 for a feature that decides the prediction alone. */
function movedShare(sheet: Sheet, runs: Float64Array[]): number {
  const moved = mean(runs.map((run) => distance(run, sheet.predictions)));
  return moved === 0 ? 0 : Math.min(1, moved / Math.SQRT2 / spreadOf(sheet));
}

export function reliancePlot({ setup: { players } }: Subject, { shares }: Reliance, slot: number): Plot {
  const shown = range(players.length)
    .sort((a, b) => shares[b] - shares[a])
    .filter((player, rank) => rank < 7 || players[player].slots.includes(slot));
  return {
    name: 'reliance',
    title: 'What the model relies on',
    finding: 'How far predictions move when a feature is shuffled.',
    axes: ['feature', "share of the predictions' spread"],
    entries: shown.map((player) => players[player].name),
    series: [{ name: 'reliance', values: shown.map((player) => shares[player]) }],
    isShare: true,
  };
}
