/** Black-box error beside the estimators of shap and shapiq, at equal model rows. */
import { mean, range } from '../src/math/vectors';
import { INTERVAL_WIDTH } from '../src/protocol/wording/describe';
import type { RowExplanation } from '../src/protocol/results/results';
import { type BlackBox, openBlackBox, ROW_COUNT } from './support/black-boxes';
import type { Figure } from './support/figure';
import { type Folders, python } from './support/peers';

const BUDGETS = [50_000, 200_000];
const SEEDS = 10;
const PEER_SEEDS = 3;
const LIMITS = { shap: 1 / 3, shapiq: 2 / 3 };

interface PeerRuns {
  name: string;
  /** By seed, then row. */
  runs: number[][][];
  modelRows: number;
}

export async function run(folders: Folders): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const name of ['network', 'wide trees'] as const) {
    const box = await openBlackBox(folders, name);
    for (const budget of BUDGETS) figures.push(...(await compare(box, budget)));
  }
  return figures;
}

async function compare(box: BlackBox, budget: number): Promise<Figure[]> {
  const rows: RowExplanation[] = [];
  for (const seed of range(SEEDS)) {
    const explain = await box.prepare({ budget, seed });
    rows.push(...(await explain(ROW_COUNT)).rows);
  }
  const error = mean(rows.map(({ values, row }) => box.errorOf(values, row)));
  const peers = python<PeerRuns[]>('run_sampling.py', box.folder, ROW_COUNT, budget, PEER_SEEDS)
    .map((peer) => ({ ...peer, error: mean(peer.runs.flatMap((values) => values.map(box.errorOf))) }))
    .sort((a, b) => a.error - b.error);

  const title = `${box.name}, ${budget.toLocaleString('en-US')} model rows`;
  const shares = Object.entries(LIMITS).map(([library, atMost]): Figure => {
    const own = peers.filter(({ name }) => name.startsWith(`${library} `));
    const errors = own.map(
      (peer) => `${peer.name} ${peer.error.toFixed(4)} in ${Math.round(peer.modelRows)} rows`,
    );
    return {
      name: `${title}: error as a share of ${library}'s best`,
      value: error / own[0].error,
      atMost,
      detail: `${error.toFixed(4)} against ${errors.join(', ')}`,
    };
  });
  const coverage = coverageOf(rows, box.truth);
  return [
    ...shares,
    { name: `${title}: coverage of 95% intervals`, value: coverage, atLeast: 0.92, atMost: 0.98 },
  ];
}

function coverageOf(rows: RowExplanation[], truth: number[][]): number {
  return mean(
    rows.flatMap(({ row, values, standardErrors }) =>
      values.flatMap((value, at) => {
        const gap = Math.abs(value - truth[row][at]);
        // A value that is known to be zero would count as covered for free.
        return standardErrors[at] < 1e-7 && gap < 1e-7 ? [] : [+(gap <= INTERVAL_WIDTH * standardErrors[at])];
      }),
    ),
  );
}
