import { choicesAfter, firstUnknown, type Path, predictAlong, rollOut } from '../../learn/acquire/paths';
import type { Numbers } from '../../learn/network/network';
import { softmax } from '../../math/softmax';
import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { Advice } from '../../protocol/results/acquire';
import { descending } from '../../protocol/results/ranks';
import { featureText } from '../setup/feature-values';
import type { Acquirer } from './acquirer';
import { guessOf } from './calibration';

/** What is known of a case. The cells of features outside the path are never read. */
export interface Case {
  row: Rows;
  path: Path;
  /** The value of each feature of the path, for reading. */
  texts: string[];
}

const MOST_SUGGESTED = 3;

export async function advise(acquirer: Acquirer, { row, path, texts }: Case): Promise<Advice> {
  const [along] = await predictAlong(acquirer.agent, row, [path], 0, path.length);
  const told = recount(acquirer, path, texts, along);
  const stop = reasonToStop(acquirer, path, told);
  const isSpent = stop === 'all-known' || stop === 'most-cost';
  return { ...told, next: isSpent ? [] : await suggest(acquirer, row, path), stop };
}

/** Follows the policy on rows of the data, whose values are revealed as it asks for them, until it stops. */
export async function replay(acquirer: Acquirer, picks: number[]): Promise<Advice[]> {
  const { setup } = acquirer;
  const textOf = (feature: number, at: number): string =>
    featureText(setup, setup.players[feature], picks[at]);
  const cases = await followCases(acquirer, setup.data.rows(picks), textOf);
  return cases.map((advice, at) => ({ row: picks[at], ...advice }));
}

export async function followCases(
  acquirer: Acquirer,
  rows: Rows,
  textOf: (feature: number, row: number) => string,
): Promise<Advice[]> {
  const { agent, calibration, confidence = NaN } = acquirer;
  const openings = range(rows.count).map(() => acquirer.opening);
  const paths = await rollOut(agent, rows, openings, undefined, acquirer.isAffordable);
  const along = await predictAlong(agent, rows, paths);
  return paths.map((whole, at) => {
    const sure = along[at]
      .slice(1)
      .findIndex((outputs, step) => guessOf(calibration, outputs, step + 1).confidence >= confidence);
    const path = whole.slice(0, sure < 0 ? undefined : sure + 1);
    const texts = path.map((feature) => textOf(feature, at));
    const told = recount(acquirer, path, texts, along[at]);
    return { ...told, next: [], stop: reasonToStop(acquirer, path, told) };
  });
}

function recount(
  { setup, calibration, costOf }: Acquirer,
  path: Path,
  texts: string[],
  along: Numbers[],
): Pick<Advice, 'start' | 'steps'> {
  return {
    start: guessOf(calibration, along[0], 0),
    steps: path.map((feature, at) => ({
      feature: setup.players[feature].name,
      value: texts[at],
      cost: costOf(path.slice(0, at + 1)),
      ...guessOf(calibration, along[at + 1], at + 1),
    })),
  };
}

function reasonToStop(acquirer: Acquirer, path: Path, { steps }: Pick<Advice, 'steps'>): Advice['stop'] {
  const { frame, staticOrder, isAffordable, confidence = NaN } = acquirer;
  if (path.length === frame.featureCount) return 'all-known';
  if (firstUnknown(staticOrder, path, isAffordable) === undefined) return 'most-cost';
  if ((steps.at(-1)?.confidence ?? NaN) >= confidence) return 'confident';
  return path.length >= frame.steps ? 'most-features' : undefined;
}

async function suggest(acquirer: Acquirer, row: Rows, path: Path): Promise<Advice['next']> {
  const { setup, plan, agent, isAffordable } = acquirer;
  const describe = (feature: number): Advice['next'][number] => ({
    feature: setup.players[feature].name,
    cost: plan.costs[feature],
  });
  const opener = firstUnknown(acquirer.opening, path, isAffordable);
  if (opener !== undefined) return [describe(opener)];

  const [logits] = await choicesAfter(agent, row, [0], [path]);
  const open = descending(logits).filter((feature) => !path.includes(feature) && isAffordable(path, feature));
  const chances = Float64Array.from(open, (feature) => logits[feature]);
  softmax(chances);
  return open
    .slice(0, MOST_SUGGESTED)
    .map((feature, at) => ({ ...describe(feature), probability: chances[at] }));
}
