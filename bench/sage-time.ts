/** SAGE beside the `sage` package at equal standard error: a network, 1,000 rows and a background of 100. */
import { importance } from '../src/analyses/importance/importance';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { spreadOf } from '../src/estimators/sage/sage';
import { largestMagnitude, mean, range } from '../src/math/vectors';
import { inMilliseconds, spreadsOf, studyIn } from './support/black-boxes';
import type { Figure } from './support/figure';
import { type Folders, modelFolder, python } from './support/peers';

const SEEDS = 30;
/** The tolerance is set this far below the peer's error, as both errors are estimates. */
const MARGIN = 0.8;

interface PeerRun {
  seconds: number;
  values: number[];
  errors: number[];
  way: string;
}

export async function run(folders: Folders): Promise<Figure[]> {
  const folder = modelFolder(folders, 'nhanes-mlp', 'nhanes.csv');
  const peer = python<PeerRun>('run_sage.py', folder);
  const peerError = largestMagnitude(peer.errors);

  const loader = new Loader();
  const tolerance = (MARGIN * peerError) / spreadOf(peer.values);
  const runs: { values: number[]; modelRows: number; seconds: number }[] = [];
  for (const seed of range(SEEDS + 1)) {
    const start = performance.now();
    const study = { ...studyIn(folder), options: { seed, tolerance } };
    const { values, modelRows } = await importance(study, loader, UNWATCHED);
    // The first run reads the files and warms the compiler.
    if (seed > 0) runs.push({ values, modelRows, seconds: (performance.now() - start) / 1000 });
  }
  // sage's errors take the rows as given, as the spread over seeds does.
  const error = largestMagnitude(spreadsOf(runs.map(({ values }) => values)));
  const seconds = mean(runs.map((one) => one.seconds));
  const gaps = peer.values.map(
    (value, at) => (value - mean(runs.map(({ values }) => values[at]))) / peer.errors[at],
  );
  return [
    {
      name: "Largest standard error as a share of sage's",
      value: error / peerError,
      atMost: 1,
      detail: `${error.toPrecision(3)} in ${Math.round(mean(runs.map(({ modelRows }) => modelRows)))} model rows, against ${peerError.toPrecision(3)}`,
    },
    {
      name: "Speed as a multiple of sage's",
      value: peer.seconds / seconds,
      atLeast: 2,
      detail: `${inMilliseconds(seconds)} against ${inMilliseconds(peer.seconds)} with ${peer.way}`,
    },
    {
      name: "Largest distance from sage's values, in its standard errors",
      value: largestMagnitude(gaps),
      atMost: 4,
    },
  ];
}
