import type { ForestTable } from '../../../estimators/forest/out-of-bag';
import type { SlotKind } from '../../../games/domain';
import { ownersOf, type Player } from '../../../games/players/players';
import { emptyRows, type Rows, sliceColumns } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { quote } from '../../../protocol/words';
import { checkFinite } from '../../setup/finite';
import { chooseOutput } from '../../setup/quantity';
import { selectRows } from '../../setup/selection';
import { readExamples, type RowLimit, sampleRows } from '../examples';
import type { Assignment } from '../method';
import { Predictor } from '../predictor';
import { kindsOf } from '../source';

/** What the forest stands in for. */
export interface Subject {
  table: ForestTable;
  features: string[];
  /** Such as `the labels in "price"`. */
  name: string;
  /** Which rows these are. */
  origin: string;
  modelRows: number;
  warnings: string[];
}

export async function readSubject(assignment: Assignment, limit: RowLimit): Promise<Subject> {
  const { study } = assignment;
  const {
    fitTo = study.target === undefined && study.model ? 'predictions' : 'labels',
    metric,
    event,
  } = study.options;
  const subject = await (fitTo === 'labels' ? labelsOf : predictionsOf)(assignment, limit);
  if (event !== undefined || (metric !== undefined && metric !== 'squared-error' && metric !== 'r2'))
    subject.warnings.push(
      `A forest's importances are shares of the variance, and not in ${metric ?? 'c-index'}.`,
    );
  return subject;
}

async function labelsOf(assignment: Assignment, limit: RowLimit): Promise<Subject> {
  const { study } = assignment;
  const options = { ...study.options, metric: undefined, event: undefined };
  const examples = await readExamples(
    { ...assignment, study: { ...study, train: undefined, options } },
    limit,
  );
  const { labels, width, origin, warnings, model } = examples;
  const flags = emptyRows(labels.length, width);
  if (width === 1) flags.cells.set(labels);
  else labels.forEach((label, row) => (flags.cells[row * width + label] = 1));
  const name = `the labels in ${quote(study.target ?? '')}`;
  return { ...tableOf(examples, flags), name, origin, warnings, modelRows: model?.sent ?? 0 };
}

async function predictionsOf({ study, loader, job }: Assignment, limit: RowLimit): Promise<Subject> {
  const setup = await loader.setupFor(study, await loader.graph(study));
  const { model, data, players, slots } = setup;
  const isClassifier = model.task === 'classification';
  const width = isClassifier ? model.outputs.length : 1;
  const asked = selectRows(study.options.rows, data.table);
  const most = limit({ playerCount: players.length, slotCount: slots.length, width });
  const { places, origin } = sampleRows(asked.length, data.table.name, most, study.options);
  const picks = places.map((place) => asked[place]);
  const rows = data.rows(picks);
  const { score } = model.scorer({ output: chooseOutput(model, study.options.class), scale: 'output' });
  let done = 0;
  const predict = async (some: Rows): Promise<Float64Array> =>
    checkFinite(
      await (isClassifier ? model.predict(some) : score(some)),
      model,
      data,
      picks.slice(done, (done += some.count)),
    );
  const cells = await new Predictor({ name: model.name, predict }, rows, width, job).ordinary();
  if (cells.every((value, at) => value === cells[at % width])) {
    throw new InputError(
      `${model.name} predicts the same for all chosen rows of ${data.table.name}, so no feature can matter to it. Choose more rows.`,
    );
  }
  return {
    ...tableOf({ players, kinds: kindsOf(setup), rows }, { count: rows.count, width, cells }),
    name: `the predictions of ${model.name}`,
    origin,
    modelRows: rows.count,
    warnings: [...setup.warnings],
  };
}

function tableOf(
  { players, kinds, rows }: { players: Player[]; kinds: SlotKind[]; rows: Rows },
  targets: Rows,
): Pick<Subject, 'table' | 'features'> {
  return {
    features: players.map(({ name }) => name),
    table: {
      rows,
      categorical: kinds.map((kind) => kind === 'category'),
      owners: ownersOf(players),
      playerCount: players.length,
      // Of two classes, the second says it all.
      targets: targets.width === 2 ? sliceColumns(targets, 1, 1) : targets,
    },
  };
}
