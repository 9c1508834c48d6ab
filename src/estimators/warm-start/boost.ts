import { CutFinder } from './cuts';
import { type Continuer, Descent } from './descent';
import { addLeafValues, leavesOf, type ObliviousTree } from './oblivious';

const RATE = 0.1;

/** Boosts oblivious trees onto the starting scores, and stops early (Sun and Raskutti). */
export const continueByBoosting: Continuer = async (continuation) => {
  const { columns, usable, labels, noise, random } = continuation;
  const descent = new Descent(continuation);
  const finder = new CutFinder(columns, usable, descent.fit.step, { ridge: descent.ridge, noise, random });
  const leaves = new Uint8Array(labels.length);
  const trees: ObliviousTree[] = [];
  const stop = await descent.stopEarly(() => {
    const cuts = finder.find(descent.fitting);
    const values = descent.leafValues(leavesOf(cuts, columns, leaves), RATE);
    addLeafValues(leaves, values, descent.fit.scores);
    trees.push({ cuts, values });
  });
  return { ...stop, trees: trees.slice(0, stop.rounds) };
};
