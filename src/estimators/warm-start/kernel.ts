import type { ColumnBins } from '../../learn/trees/bins';
import type { Random } from '../../math/random';
import { addScaled, range } from '../../math/vectors';
import { cutAfter } from './cuts';
import { type Continuation, type Continuer, Descent, MOST_ROUNDS } from './descent';
import { addLeafValues, type Cut, LEAVES, leavesOf, type ObliviousTree } from './oblivious';
import { theoryOf } from './stopping-time';

const TREES_PER_COLUMN = 6;
const TREE_COUNTS = { least: 64, most: 128 };
/** The sizes tried for a single step. */
const STEPS = range(15).map((power) => Math.SQRT2 ** power / 2);

/**
 * The kernel that boosting follows once noise drowns its choice of cuts: the mean, over trees drawn at random,
 * of averaging within leaves. It is fixed, so that under squared loss a round of step 1, which is one over the
 * largest eigenvalue, multiplies the residuals by I − K.
 */
export class TreeKernel {
  readonly descent: Descent;
  readonly trees: ObliviousTree[];
  /** For each tree, the leaf of each row. */
  readonly leaves: Uint8Array[];

  constructor(continuation: Continuation) {
    const { columns, usable, labels, random } = continuation;
    this.descent = new Descent(continuation);
    const cuttable = usable.filter((column) => columns[column].bins.some((bin, _, bins) => bin !== bins[0]));
    const count = Math.min(TREE_COUNTS.most, Math.max(TREE_COUNTS.least, TREES_PER_COLUMN * cuttable.length));
    // The first cuts go round the columns, so that so few trees leave none out.
    this.trees = range(count).map((tree) => {
      const chosen = [cuttable[tree % cuttable.length], cuttable[random.below(cuttable.length)]];
      const cuts =
        cuttable.length > 0 ? chosen.map((column) => drawCut(column, columns[column], random)) : [];
      return { cuts, values: new Float64Array(LEAVES * this.descent.fit.outputs) };
    });
    this.leaves = this.trees.map(({ cuts }) => leavesOf(cuts, columns, new Uint8Array(labels.length)));
  }

  /** One round along the residuals as they were last prepared. */
  move(step: number): void {
    this.leaves.forEach((leaves, tree) => {
      const values = this.descent.leafValues(leaves, step / this.trees.length);
      addLeafValues(leaves, values, this.descent.fit.scores);
      addScaled(this.trees[tree].values, values, 1);
    });
  }

  copyTrees(): ObliviousTree[] {
    return this.trees.map(({ cuts, values }) => ({ cuts, values: values.slice() }));
  }
}

function drawCut(column: number, bins: ColumnBins, random: Random): Cut {
  const order = [...new Set(bins.bins)].sort((a, b) => a - b);
  if (bins.categorical) random.shuffle(order);
  return cutAfter(order, 1 + random.below(order.length - 1), column, bins);
}

async function descendPatiently(kernel: TreeKernel): ReturnType<Continuer> {
  let trees: ObliviousTree[] = [];
  const stop = await kernel.descent.stopEarly(
    () => kernel.move(1),
    () => (trees = kernel.copyTrees()),
  );
  return { ...stop, trees };
}

export const continueByKernel: Continuer = (continuation) => descendPatiently(new TreeKernel(continuation));

/** Stops at the theoretical time. That needs the unknown target, for which a first, patient run stands in. */
export const continueToStoppingTime: Continuer = async (continuation) => {
  const kernel = new TreeKernel(continuation);
  const { fit, fitting } = kernel.descent;
  const pilot = await descendPatiently(kernel);
  if (pilot.rounds === 0) return { ...pilot, theory: { stoppingTime: 0, squaredBias: 0, variance: 0 } };
  const theory = await theoryOf(kernel, pilot.trees, continuation.checkpoint);
  fit.scores.set(continuation.start);
  for (const { values } of kernel.trees) values.fill(0);
  const rounds = Math.min(theory.stoppingTime, MOST_ROUNDS);
  for (let round = 0; round < rounds; round++) {
    fit.prepareStep(fitting);
    kernel.move(1);
    await continuation.checkpoint();
  }
  return { trees: kernel.trees, rounds, converged: rounds === theory.stoppingTime, theory };
};

/** One round of the kernel, of the size that does best on the validation rows. */
export const continueByOneStep: Continuer = async (continuation) => {
  const kernel = new TreeKernel(continuation);
  const { fit, fitting, validation } = kernel.descent;
  let best = { step: 0, loss: fit.meanLoss(validation) };
  fit.prepareStep(fitting);
  kernel.move(1);
  const direction = fit.scores.map((score, at) => score - continuation.start[at]);
  for (const step of STEPS) {
    fit.scores.set(continuation.start);
    addScaled(fit.scores, direction, step);
    const loss = fit.meanLoss(validation);
    if (loss < best.loss) best = { step, loss };
  }
  await continuation.checkpoint();
  const trees = kernel.trees.map(({ cuts, values }) => ({
    cuts,
    values: values.map((value) => value * best.step),
  }));
  return { trees, rounds: best.step, converged: true };
};
