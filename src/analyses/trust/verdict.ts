import { topPlayers } from '../../estimators/ranks/agreement';
import { byMagnitude, INTERVAL_WIDTH } from '../../protocol/wording/describe';
import type { TrustView, Verdict } from '../../protocol/results/trust';
import { listOf, quote } from '../../protocol/words';
import { isOfGame } from './fidelity';

/** A surrogate that explains less than this of the model nearby tells its own story, not the model's. */
const LEAST_FIT = 0.5;

/** Values within this share of each other are equal but for rounding. */
const ROUNDING = 1e-6;

export type Evidence = Pick<
  TrustView,
  'explanation' | 'features' | 'top' | 'background' | 'seeds' | 'backgrounds' | 'faithfulness'
>;

/** Answers "would I get the same story again?" by the worst thing found. The story is the order of the top features. */
export function judge(evidence: Evidence): Verdict {
  const { explanation, features, top, seeds, backgrounds } = evidence;
  const { fit, values } = explanation;
  if (fit?.collapsed) {
    const sentence = 'No: these values mean nothing, however often they repeat.';
    return { level: 'unstable', steadyRanks: 0, sentence, advice: fit.warning! };
  }
  const story = topPlayers(values, top);
  if (story.length === 0) {
    const advice = 'The model does not tell this row from the background. Try another background.';
    return { level: 'unstable', steadyRanks: 0, sentence: 'There is no story: every value is zero.', advice };
  }
  if (!seeds) {
    const sentence = 'Unknown: the explanation could not be rerun.';
    return { level: 'unstable', steadyRanks: 0, sentence, advice: 'Raise the budget.' };
  }

  const [bySeed, byBackground] = [seeds, backgrounds].map((reruns) => firstChange(story, reruns?.runs ?? []));
  const change = byBackground.rank < bySeed.rank ? byBackground : bySeed;
  const steadyRanks = change.rank;
  const equalsOf = (feature: number): string[] =>
    features.filter((_, other) => Math.abs(Math.abs(values[other] / values[feature]) - 1) < ROUNDING);
  // Equal values keep the order of their columns in every run, which is no finding.
  const firstTie = story.findIndex((feature) => equalsOf(feature).length > 1);
  if (firstTie >= 0 && firstTie <= steadyRanks) {
    return {
      level: 'partly',
      steadyRanks: firstTie,
      sentence: `Partly: ${listOf(equalsOf(story[firstTie]), 5)} share rank ${firstTie + 1}.`,
      advice: 'Their values are equal, so report them as tied.',
    };
  }
  if (steadyRanks < story.length) {
    const tied = listOf(
      [story[steadyRanks], ...change.rivals].map((feature) => features[feature]),
      3,
    );
    const cause = change === bySeed ? 'another seed' : 'other background rows';
    const remedy =
      change === bySeed
        ? 'raise the budget'
        : `use a background of more than ${evidence.background.rows.toLocaleString('en-US')} rows`;
    const holds =
      steadyRanks === 1 ? `${quote(features[story[0]])} always leads` : `the top ${steadyRanks} hold`;
    return {
      level: steadyRanks > 0 ? 'partly' : 'unstable',
      steadyRanks,
      sentence:
        steadyRanks > 0
          ? `Partly: ${holds}, but rank ${steadyRanks + 1} changes with ${cause}.`
          : `No: the leading feature changes with ${cause}.`,
      advice: `Treat ${tied} as tied, or ${remedy} to part them.`,
    };
  }

  const holds =
    story.length === 1 ? `${quote(features[story[0]])} leads` : `the top ${story.length} keep their order`;
  const doubt = doubtAbout(evidence);
  if (doubt)
    return {
      level: 'partly',
      steadyRanks,
      sentence: `Partly: ${holds}, but ${doubt.flaw}.`,
      advice: doubt.advice,
    };
  return {
    level: 'stable',
    steadyRanks,
    sentence: `Yes: ${holds} with every seed${backgrounds ? ' and background' : ''} tried.`,
    advice: `You can report ${listOf(story.map((feature) => features[feature]))}${story.length > 1 ? ', in that order' : ''}.`,
  };
}

/** The first rank of the story that some run gives to another feature, and those features. */
function firstChange(story: number[], runs: number[][]): { rank: number; rivals: number[] } {
  const orders = runs.map(byMagnitude);
  for (const [rank, feature] of story.entries()) {
    const rivals = [...new Set(orders.map((order) => order[rank]))].filter((other) => other !== feature);
    if (rivals.length > 0) return { rank, rivals };
  }
  return { rank: story.length, rivals: [] };
}

/** What speaks against a story that repeats. */
function doubtAbout({ explanation, faithfulness }: Evidence): { flaw: string; advice: string } | undefined {
  const { fit } = explanation;
  if (fit && fit.rSquared < LEAST_FIT) {
    return {
      flaw: `the surrogate fits poorly (R² ${fit.rSquared.toFixed(2)})`,
      advice: 'The model is far from linear here. Try another width, or Shapley values and interactions.',
    };
  }
  const advantage = faithfulness?.attributions[0].advantage;
  if (
    advantage &&
    isOfGame(explanation) &&
    advantage.value < -INTERVAL_WIDTH * advantage.standardError - 1e-6 * Math.hypot(...explanation.values)
  ) {
    return {
      flaw: 'removing them does less than removing features at random',
      advice: 'The features act together. Look at their interactions before relying on the order.',
    };
  }
  return undefined;
}
