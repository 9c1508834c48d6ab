import path from 'node:path';
import { WorkerClient } from '../src/extension/jobs/worker-client';
import type { GameName } from '../src/protocol/options/game';
import type { Figure } from './support/figure';
import { type Folders, modelFolder } from './support/peers';

/** Each is one more edit to the graph. */
const EDGES = [
  'mnth -> season',
  'season -> temp',
  'temp -> atemp',
  'season -> hum',
  'hum -> atemp',
  'windspeed -> atemp',
  'yr -> temp',
];

/** From an edit of the graph to the row's finished values, through the real worker, with default settings. */
export async function run(folders: Folders): Promise<Figure[]> {
  const folder = modelFolder(folders, 'bike-trees', 'bike-daily.csv');
  const sources = {
    model: path.join(folder, 'model.onnx'),
    data: path.join(folder, 'data.csv'),
    target: 'cnt',
    graph: 'bike.dag',
  };
  const worker = new WorkerClient({
    script: 'dist/worker.js',
    environment: () => ({}),
    log: () => undefined,
  });
  const time = async (game: GameName, edgeCount: number): Promise<number> => {
    const study = {
      ...sources,
      graphText: `dag { ${EDGES.slice(0, edgeCount).join('; ')} }`,
      options: { game },
    };
    const start = performance.now();
    await worker.request('row', { study, row: 100 }).result;
    return (performance.now() - start) / 1000;
  };

  const figures: Figure[] = [];
  try {
    for (const game of ['causal', 'do'] as const) {
      const opening = await time(game, 0);
      const edits = [];
      for (let count = 1; count <= EDGES.length; count++) edits.push(await time(game, count));
      figures.push({
        name: `${game} game: seconds for the slowest of ${edits.length} edits`,
        value: Math.max(...edits),
        atMost: 1,
        detail: `the quickest ${Math.min(...edits).toFixed(2)}; opening the graph ${opening.toFixed(2)}`,
      });
    }
  } finally {
    worker.dispose();
  }
  return figures;
}
