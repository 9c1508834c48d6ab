import type { Crowded, CrowdPoints } from '../../protocol/messages/crowd';
import type { ManyRowsView } from '../../protocol/messages/requests';
import type { ExplainResult } from '../../protocol/results/results';
import type { Job } from '../job';
import type { Setup } from '../setup/setup';
import { positionsOf } from './views';

/** A point takes up to 24 bytes in each of three processes. This is 100,000 rows of 25 features. */
const MOST_POINTS = 2_500_000;
/** A group of columns may have another text in every row. */
const MOST_LEVELS = 1000;

/** Adds the rows that the view's own points leave out. */
export async function withCrowd(
  view: ManyRowsView,
  setup: Setup,
  { rows, features, exact }: ExplainResult,
  job: Job,
): Promise<ManyRowsView & Crowded> {
  const plotted = rows.slice(0, Math.floor(MOST_POINTS / features.length));
  if (plotted.length <= view.rows.length) return view;
  const points: CrowdPoints[] = [];
  for (const feature of features.keys()) {
    await job.checkpoint();
    const { positions, levels } = positionsOf(setup, setup.players[feature], plotted, MOST_LEVELS);
    const column = (key: 'values' | 'standardErrors'): Float64Array =>
      new Float64Array(plotted.map((row) => row[key][feature]));
    points.push({
      attributions: column('values'),
      standardErrors: exact ? undefined : column('standardErrors'),
      positions: narrowed(positions.map((position) => position ?? NaN)),
      levels,
    });
  }
  return { ...view, crowd: { rows: new Int32Array(plotted.map(({ row }) => row)), points } };
}

/** In single precision if that loses nothing, as for counts and categories. */
function narrowed(values: number[]): Float32Array | Float64Array {
  const fits = values.every((value) => Object.is(Math.fround(value), value));
  return fits ? new Float32Array(values) : new Float64Array(values);
}
