import { gridExplainer } from '../../../learn/acquire/grid-explainer';
import type { Teacher as Games } from '../../../learn/amortised/examples';
import { fitFastShap } from '../../../learn/amortised/fastshap';
import { evaluate, type Feeds } from '../../../learn/network/network';
import { Weights } from '../../../learn/network/weights';
import { holdOut } from '../../../math/folds';
import { Random } from '../../../math/random';
import { range } from '../../../math/vectors';
import type { Model } from '../../../models/model';
import { emptyRows, pickRows, type Rows, sliceColumns } from '../../../models/rows';
import type { RowExplanation } from '../../../protocol/results/results';
import { countOf, percent } from '../../../protocol/words';
import { explainRows } from '../../explain/explain';
import { type Job, withoutProgress } from '../../job';
import { auditOf, byRow } from '../../learned/fastshap/audit';
import { inChunks } from '../../setup/selection';
import type { Setup } from '../../setup/setup';
import type { Plan } from '../plan';
import { scoresOf, type Teacher, type Teaching } from '../teacher';
import type { Folder } from './folder';
import { levelsOfRows } from './setup';

/** An image costs the model far more than a table's row, so there are fewer of both than for a table. */
const TRAINING = { epochs: 16, coalitions: 8, isPaired: true, penalty: 0 };
const AUDIT = { share: 0.15, images: 12, budgetPerPiece: 30 };
/** Only the order of the values counts, so the error may be larger than an explanation's. */
const LARGE_ERROR = 0.7;
const CHUNK_ROWS = 256;

/** Trains one FastSHAP for all classes, and ranks by it. `outputs` has the class or output to explain for each pick. */
export async function teachByFastShap(
  { setup, folder, teacher }: { setup: Setup; folder: Folder; teacher: Teacher },
  picks: number[],
  outputs: number[],
  plan: Plan,
  job: Job,
): Promise<Teaching> {
  const { model } = setup;
  const { pieceCount } = folder.shrinker;
  const rows = emptyRows(picks.length, pieceCount + 1);
  picks.forEach((pick, row) =>
    rows.cells.set([...range(pieceCount).fill(pick), outputs[row]], row * rows.width),
  );
  const random = new Random(plan.seed, 8);
  const split = holdOut(rows.count, random, AUDIT.share, AUDIT.images);
  const games = gamesOf(model, await model.predict(setup.background!.rows([0])), folder.entries.length);
  const feedsOf = (cells: ArrayLike<number>): Feeds => {
    const some = { count: cells.length / rows.width, width: rows.width, cells: Float64Array.from(cells) };
    return { levels: levelsOfRows(folder, some).cells, output: sliceColumns(some, pieceCount, 1).cells };
  };
  const { values } = await fitFastShap(
    {
      ...TRAINING,
      name: 'FastSHAP',
      epochs: plan.epochs ?? TRAINING.epochs,
      rows: pickRows(rows, split.rows),
      heldOut: pickRows(rows, split.heldOut),
      categorical: [],
      players: range(pieceCount).map((piece) => [piece]),
      teacher: games,
      random,
      explainer: {
        build: (total) => gridExplainer(new Weights(random), folder.shrinker, model.outputs.length, total),
        feedsOf,
      },
    },
    job,
  );

  const explained: number[][] = [];
  for (const chunk of inChunks(range(rows.count), CHUNK_ROWS)) {
    const some = pickRows(rows, chunk);
    const feeds = { ...feedsOf(some.cells), total: await games.totals(some) };
    explained.push(...byRow((await evaluate({ values }, feeds)).values, pieceCount));
  }

  const references: RowExplanation[] = [];
  let modelRows = games.sent();
  for (const at of split.heldOut) {
    const inquiry = await teacher.ask(model.outputs.length > 1 ? model.outputs[outputs[at]] : undefined, 0);
    const options = { budget: AUDIT.budgetPerPiece * (pieceCount + 1) };
    const result = await explainRows({ ...inquiry, options }, [picks[at]], withoutProgress(job));
    references.push(result.rows[0]);
    modelRows += result.modelRows;
  }
  const { relativeError, exact, referenceError } = auditOf(
    split.heldOut.map((at) => explained[at]),
    references,
  );
  const truth = exact ? 'the exact ones' : `sampled ones, which are good to ${percent(referenceError)}`;
  const standIn = `FastSHAP: On ${countOf(references.length, 'held-out image')} its values are ${percent(relativeError)} from ${truth}.`;
  const warning = `FastSHAP is ${percent(relativeError)} off on held-out images, so the policy has a poor teacher. Raise the epochs, or use the teacher "sampled".`;
  return {
    scores: explained.map((own) => scoresOf(own, plan.costs)),
    summary: { method: 'fastshap', backgroundRows: 1, modelRows, standIn, relativeError },
    warnings: relativeError > LARGE_ERROR ? [warning] : [],
  };
}

/** The game of each row, whose last cell names the output. An absent piece comes from image `absent`, which gets `empty`. */
function gamesOf(model: Model, empty: Float64Array, absent: number): Games & { sent: () => number } {
  let sent = 0;
  const gains = async ({ count, width, cells }: Rows, masks: Uint8Array): Promise<Float64Array> => {
    const pieceCount = width - 1;
    const masked = emptyRows(masks.length / pieceCount, pieceCount);
    const startOf = (index: number): number => Math.floor((index * count) / masked.count) * width;
    masks.forEach((isPresent, at) => {
      masked.cells[at] = isPresent ? cells[startOf(Math.floor(at / pieceCount)) + (at % pieceCount)] : absent;
    });
    sent += masked.count;
    const predictions = await model.predict(masked);
    return Float64Array.from(range(masked.count), (index) => {
      const output = cells[startOf(index) + pieceCount];
      return predictions[index * empty.length + output] - empty[output];
    });
  };
  return {
    gains,
    totals: (rows) => gains(rows, new Uint8Array(rows.count * (rows.width - 1)).fill(1)),
    sent: () => sent,
  };
}
