/** The time to black-box values with an error of 1%, beside the quickest estimator of shap and shapiq. */
import { mean, range } from '../src/math/vectors';
import { type BlackBox, inMilliseconds, openBlackBox, ROW_COUNT } from './support/black-boxes';
import type { Figure } from './support/figure';
import { startModelClock } from './support/model-clock';
import { type Folders, python } from './support/peers';

const ERROR = 0.01;
const SEEDS = 10;

interface Winner {
  name: string;
  budget: number;
  seconds: number;
  way: string;
}

export async function run(folders: Folders): Promise<Figure[]> {
  const clock = await startModelClock();
  try {
    return [
      ...(await race(await openBlackBox(folders, 'network'), ROW_COUNT, clock.read)),
      // The peers take up to a second for each of these rows, at each budget.
      ...(await race(await openBlackBox(folders, 'wide trees'), ROW_COUNT / 2, clock.read)),
    ];
  } finally {
    clock.stop();
  }
}

/** Attrix runs with its defaults, and so has to find out by itself when to stop. */
async function race(box: BlackBox, rowCount: number, modelSeconds: () => number): Promise<Figure[]> {
  const errors: number[] = [];
  const totals = { seconds: 0, inModel: 0, modelRows: 0 };
  // The first runs only warm the compiler.
  for (const seed of range(3)) await (await box.prepare({ seed: SEEDS + seed }))(rowCount);
  for (const seed of range(SEEDS)) {
    const explain = await box.prepare({ seed });
    const [start, modelStart] = [performance.now(), modelSeconds()];
    const { rows, modelRows } = await explain(rowCount);
    totals.seconds += (performance.now() - start) / 1000;
    totals.inModel += modelSeconds() - modelStart;
    totals.modelRows += modelRows;
    errors.push(...rows.map(({ values, row }) => box.errorOf(values, row)));
  }
  const seconds = totals.seconds / errors.length;
  const peer = python<Winner>(
    'race_sampling.py',
    box.folder,
    ERROR,
    JSON.stringify(box.truth.slice(0, rowCount)),
  );
  return [
    { name: `${box.name}: error with the default settings`, value: mean(errors), atMost: ERROR },
    {
      name: `${box.name}: time for a row as a share of the fastest peer's`,
      value: seconds / peer.seconds,
      atMost: 0.2,
      detail:
        `${inMilliseconds(seconds)} for ${Math.round(totals.modelRows / errors.length)} model rows, against ` +
        `${inMilliseconds(peer.seconds)} for ${Math.round(peer.budget)} by ${peer.name} on ${peer.way}`,
    },
    {
      name: `${box.name}: share of the time inside the model`,
      value: totals.inModel / totals.seconds,
      atLeast: 0.7,
    },
  ];
}
