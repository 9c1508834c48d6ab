import { OutOfBag } from '../../../estimators/forest/out-of-bag';
import { type Score, standardErrorOf } from '../../../math/metrics';
import { byMagnitude, INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import { FOREST_DEFAULTS } from '../../../protocol/options/forest';
import type { Measured, Scores } from '../../../protocol/results/importance';
import { DEFAULTS } from '../../../protocol/options/options';
import type { Plot, Series } from '../../../protocol/results/plot';
import { countOf, listOf, quote } from '../../../protocol/words';
import type { RowLimit } from '../examples';
import type { Assignment } from '../method';
import { clearlyPositive, estimatesOf, intervalText, replaceable, shareText } from '../wording';
import { readSubject, type Subject } from './table';

export const VARIANCE_SHARE = 'share of the variance';

const VARIANTS = {
  'sobol-mda': { title: 'Sobol-MDA', score: (forest: OutOfBag) => forest.sobolMda() },
  'breiman-cutler': { title: 'Breiman-Cutler', score: (forest: OutOfBag) => forest.breimanCutler() },
  'ishwaran-kogalur': { title: 'Ishwaran-Kogalur', score: (forest: OutOfBag) => forest.ishwaranKogalur() },
  'full-sobol': { title: 'Full Sobol index', score: (forest: OutOfBag) => forest.fullSobol() },
  blocked: { title: 'In blocks', score: (forest: OutOfBag) => forest.blocked() },
  normalised: { title: 'Normalised', score: (forest: OutOfBag) => forest.normalised() },
};
type Variant = keyof typeof VARIANTS;

/** For each method, what is shown beside it and what it means. */
const METHODS = {
  'sobol-mda': {
    beside: ['breiman-cutler', 'ishwaran-kogalur'],
    meaning:
      'What the forest loses when a feature is projected out of its trees. The values need not add up to 1, and tend to run low.',
  },
  'breiman-cutler': {
    beside: ['normalised'],
    meaning:
      'What single trees lose when a feature is shuffled, over twice the variance. Correlated features come out too high. Normalised values have no limit as rows are added, so read only their order.',
  },
  'ishwaran-kogalur': {
    beside: ['blocked'],
    meaning:
      'What the mean of the trees loses when each shuffles a feature its own way. Correlated features come out too high, also where their effects only add up.',
  },
  'full-sobol': {
    beside: ['breiman-cutler', 'ishwaran-kogalur'],
    meaning:
      'Twice Breiman-Cutler less Ishwaran-Kogalur: what a feature explains if it is drawn afresh, with what it shares with others. Single trees are noisy, so it is strongly biased.',
  },
} satisfies Record<string, { beside: Variant[]; meaning: string }>;

/** Rows times features times trees, for some ten seconds of work. */
const WORK = 25e6;
const POOR_FIT = 0.1;
const TREES_PER_OFFER = 25;
const MOST_DECOMPOSED = 8;

const rowLimit: RowLimit = ({ playerCount, width }) =>
  Math.max(2000, Math.min(50_000, WORK / FOREST_DEFAULTS.leastTrees / playerCount / Math.max(1, width / 2)));

/** Sobol-MDA, and the permutation importances that a forest's out-of-bag rows give. */
export async function measureOutOfBag(assignment: Assignment): Promise<Measured> {
  const { study, job, offer, isWatched } = assignment;
  const method = assignment.method as keyof typeof METHODS;
  const subject = await readSubject(assignment, rowLimit);
  const { table, features } = subject;
  const { leastTrees, mostTrees } = FOREST_DEFAULTS;
  const {
    seed = DEFAULTS.seed,
    blockSize = FOREST_DEFAULTS.blockSize,
    trees = Math.max(
      leastTrees,
      Math.min(mostTrees, 10 * Math.floor(WORK / 10 / table.rows.count / features.length)),
    ),
  } = study.options;
  await job.checkpoint();
  const forest = new OutOfBag(table, {
    treeCount: trees,
    seed,
    shuffles: true,
    projects: method === 'sobol-mda',
    blockSize: method === 'ishwaran-kogalur' ? blockSize : undefined,
  });

  const scoresOf = (variant: Variant): Scores => ({
    method: variant,
    title: variant === 'blocked' ? `In blocks of ${blockSize}` : VARIANTS[variant].title,
    unit: variant === 'normalised' ? 'standard deviations among the trees' : VARIANCE_SHARE,
    ...estimatesOf(VARIANTS[variant].score(forest)),
  });
  const measured = (): Measured => {
    const [scores, beside, error] = [scoresOf(method), METHODS[method].beside.map(scoresOf), forest.error()];
    return {
      ...scores,
      features,
      beside,
      findings:
        method === 'sobol-mda' ? sobolFindings(subject, scores, beside[0]) : [leader(subject, scores)],
      facts: {
        Method: METHODS[method].meaning,
        'Stand-in': `A forest of ${countOf(forest.treeCount, 'tree')}, fitted to ${subject.name}. Its out-of-bag R² is ${fitText(error)}.`,
        Rows: `${subject.origin}. Each is scored by the trees that never saw it.`,
        Intervals: 'They cover the scored rows and the trees, and not how far the forest is from the truth.',
      },
      plots: method === 'sobol-mda' ? [decompositionPlot(features, forest)] : [],
      warnings: [...subject.warnings, ...fitWarnings(subject, error)],
      converged: forest.treeCount === trees,
      rowsUsed: forest.scoredRows().length,
      modelRows: subject.modelRows,
      details: { trees: forest.treeCount, rSquared: 1 - error.value },
    };
  };

  const score = async (): Promise<void> => {
    for (const steps = forest.scoreInSteps(); !steps.next().done;) await job.checkpoint();
  };

  await job.checkpoint();
  for (const tree of forest.growInSteps()) {
    await job.checkpoint();
    if (!tree) continue;
    job.progress(forest.treeCount, trees);
    if (
      isWatched &&
      forest.treeCount < trees &&
      forest.treeCount % TREES_PER_OFFER === 0 &&
      (method !== 'ishwaran-kogalur' || forest.treeCount >= blockSize)
    ) {
      await score();
      offer(measured);
    }
  }
  await score();
  return measured();
}

function decompositionPlot(features: string[], forest: OutOfBag): Plot {
  const { total, full, dependence } = forest.decomposition();
  const shown = byMagnitude(forest.breimanCutler().map(({ value }) => value)).slice(0, MOST_DECOMPOSED);
  const seriesOf = (name: string, scores: Score[]): Series => ({
    name,
    values: shown.map((at) => scores[at].value),
    reaches: shown.map((at) => INTERVAL_WIDTH * standardErrorOf(scores[at])),
  });
  return {
    name: 'decomposition',
    title: 'What shuffling measures',
    finding:
      'Twice Breiman-Cutler is the sum of three terms. Only the first is lost for good without the feature. The last comes from its dependence on other features, and is no importance at all.',
    axes: [
      shown.length < features.length ? `The ${shown.length} largest features` : 'Feature',
      VARIANCE_SHARE,
    ],
    entries: shown.map((at) => features[at]),
    series: [
      seriesOf('Total Sobol', total),
      seriesOf('Full Sobol', full),
      seriesOf('Dependence', dependence),
    ],
  };
}

export function fitText(error: Score): string {
  return intervalText(1 - error.value, standardErrorOf(error));
}

export function fitWarnings({ name }: Subject, error: Score): string[] {
  if (1 - error.value >= POOR_FIT) return [];
  return [`The forest explains little of ${name} (R² ${fitText(error)}), so its importances say little.`];
}

function leader({ features }: Subject, scores: Scores): string {
  const [first] = clearlyPositive(scores);
  if (first === undefined) return 'The forest leans on no feature by more than chance.';
  return `The forest leans most on ${quote(features[first])}. Sobol-MDA tells whether others could replace it.`;
}

function sobolFindings({ features, name }: Subject, scores: Scores, shuffled: Scores): string[] {
  const [first] = clearlyPositive(scores);
  const inflated = replaceable(shuffled, scores).map((at) => features[at]);
  return [
    first === undefined
      ? `No feature explains a part of ${name} that the others cannot. Features that copy each other all score zero, so try them as a group.`
      : `${quote(features[first])} is the hardest to replace: only it explains ${shareText(scores.values[first])} of the variance of ${name}.`,
    ...(inflated.length > 0
      ? [
          `Permutation importance is over twice Sobol-MDA for ${listOf(inflated, 8)}: the forest leans on ${inflated.length > 1 ? 'each' : 'it'}, but other features carry much of the same information.`,
        ]
      : []),
  ];
}
