import { findColumn, type Table } from '../../../data/table';
import type { Federation } from '../../../estimators/federated/local';
import type { Judge } from '../../../estimators/federated/simulate';
import { pickExamples } from '../../../learn/learners/learner';
import { linearScores, termsFor } from '../../../learn/learners/terms';
import type { Score } from '../../../math/metrics';
import { deviationOf, mean } from '../../../math/vectors';
import { noSuchColumn } from '../../../models/mapping';
import { sliceRows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { valuedFiles } from '../../../protocol/study/valued-files';
import { countOf, quote } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { readColumn } from '../../setup/table-features';
import { withColumnsApart } from '../apart';
import { agreementOf, describeAgreement, ownPredictions } from '../own-predictions';
import { type Part, readValuation, type Valuation } from '../valuation';

const MOST_CLIENTS = 1000;
const CLIENT_NAME =
  /client|site|source|vendor|device|hospital|cent(er|re)|clinic|branch|partner|provider|supplier|store|region/i;

/** The columns that could name clients, and those of them that are called so. */
export function clientColumns(table: Table, target?: string): { columns: string[]; suggested: string[] } {
  const columns = table.columns
    .filter(({ name, values }) => {
      const { size } = new Set(values);
      const isCoded = values.every((value) => Number.isNaN(value) || Number.isInteger(value));
      return name !== target && isCoded && size > 1 && size <= Math.min(MOST_CLIENTS, table.rowCount / 2);
    })
    .map(({ name }) => name);
  return { columns, suggested: columns.filter((name) => CLIENT_NAME.test(name)) };
}

/** The training rows, dealt out to the clients that a column names. */
export interface Clients {
  study: Study;
  valuation: Valuation;
  names: string[];
  /** Each client's rows. */
  clients: number[][];
  warnings: string[];
  /** How close a stand-in's predictions of all validation rows are to the model's. Empty without a model. */
  describeCloseness: (predictions: Float64Array) => Promise<string>;
}

export async function readClients(given: Study, column: string, loader: Loader, job: Job): Promise<Clients> {
  const table = await loader.table(valuedFiles(given).training, given);
  if (!table.columns.some(({ name }) => name === column)) throw new InputError(noSuchColumn(table, column));
  if (column === given.target)
    throw new InputError(`${quote(column)} is the target. Name another column with --client.`);
  const study = await withColumnsApart(given, loader, [column]);
  const valuation = await readValuation(study, loader, { without: [column] }, job);
  await job.checkpoint();
  const { training, wholeValidation, task } = valuation;
  const { names, clients, warnings } = dealRows(training, column);
  const describeCloseness = async (predictions: Float64Array): Promise<string> => {
    if (study.model === undefined) return '';
    const setup = await loader.setup(study);
    const own = await ownPredictions(setup, valuation, wholeValidation, job);
    return describeAgreement(
      setup.model.name,
      agreementOf(own, predictions, wholeValidation.rows.count),
      task,
    );
  };
  return {
    study,
    valuation,
    names,
    clients,
    warnings: [...valuation.warnings, ...warnings],
    describeCloseness,
  };
}

function dealRows({ table, numbers }: Part, column: string): Pick<Clients, 'names' | 'clients' | 'warnings'> {
  const { values, levels = [] } = readColumn([table], column, true);
  const rows: number[][] = levels.map(() => []);
  numbers.forEach((number, place) => rows[values[0][number]]?.push(place));
  const names = levels.filter((_, level) => rows[level].length > 0);
  if (names.length < 2 || names.length > MOST_CLIENTS)
    throw new InputError(
      `Column ${quote(column)} of ${table.name} names ${countOf(names.length, 'client')}. Choose one that names from 2 to ${MOST_CLIENTS}.`,
    );
  const unnamed = numbers.filter((number) => Number.isNaN(findColumn(table, column)!.values[number])).length;
  return {
    names,
    clients: rows.filter(({ length }) => length > 0),
    warnings:
      unnamed > 0 ? [`Left out: ${countOf(unnamed, 'row')} of ${table.name} without ${quote(column)}.`] : [],
  };
}

/** The clients' linear learner, and a way to score its weights on any labelled rows. */
export function federate(
  { training, columns, classes, task }: Valuation,
  clients: number[][],
  learningRate: number,
  score: (labels: Float64Array, predictions: Float64Array) => Score,
): { federation: Federation; judgeOn: (part: Part) => Judge } {
  const outputs = Math.max(1, classes.length);
  const centre = task === 'regression' ? mean(training.labels) : 0;
  const spread = task === 'regression' ? deviationOf(training.labels) || 1 : 1;
  const lesson = {
    training,
    reference: training,
    categorical: columns.map(({ kind }) => kind === 'category'),
    outputs,
    neighbours: 0,
  };
  const labels = training.labels.map((label) => (label - centre) / spread);
  const { known } = termsFor({ ...lesson, queries: sliceRows(training.rows, 0, 0) });
  return {
    federation: { terms: known, labels, outputs, clients, learningRate },
    judgeOn(part) {
      const { asked } = termsFor({ ...lesson, training: pickExamples(training, []), queries: part.rows });
      return {
        outputsOf: (weights) => linearScores(asked, weights).map((output) => centre + spread * output),
        score: (predictions) => score(part.labels, predictions),
      };
    },
  };
}
