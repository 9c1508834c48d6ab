import {
  centredInputs,
  type Inputs,
  markedInputs,
  ownersOfInputs,
  readInputs,
} from '../../../learn/harsanyi/inputs';
import { harsanyiMlp, type MlpLayout } from '../../../learn/harsanyi/mlp';
import { evaluate } from '../../../learn/network/network';
import { input } from '../../../learn/network/tensor';
import { Weights } from '../../../learn/network/weights';
import { holdOut } from '../../../math/folds';
import { Random } from '../../../math/random';
import { indexOfLargest, range } from '../../../math/vectors';
import { pickRows, type Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { HARSANYI_DEFAULTS } from '../../../protocol/options/harsanyi';
import { countOf } from '../../../protocol/words';
import { asPosed, type Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import { categoricalOf } from '../categorical';
import type { Learned } from '../explainer-file';
import { labelsOf } from '../surrogate/surrogate';
import { agreementWith, referenceOf } from './audit';
import { budgetOf, type Course, type Output, type Split, type Taught, teach } from './course';
import { distilCourse } from './distil';
import { labelledCourse } from './labelled';
import { ONLY_NEAR, type Plan, settingsOf } from './plan';

interface TableDetails extends Taught {
  inputs: Inputs;
  layout: MlpLayout;
}

const FEWEST_ROWS = 10;
/** What part of the budget may go to the model's own values, against which the network's are checked. */
const AUDIT_SHARE = 0.2;
const PACES = {
  model: { epochs: 15, batchSize: 256, steps: 100, rate: 0.01 },
  labels: { epochs: 25, batchSize: 128, rate: 0.01 },
};

/** On the labels of a small table the network overfits within an epoch, unless its weights are held down. */
const DECAY = { most: 3, rows: 2500 };

const DESCRIPTION =
  'A HarsanyiNet. "rows" holds the columns of attrix.columns, with NaN where one is missing. "prediction" is ' +
  '[rows, outputs]. "values" is [rows, outputs, players]: its exact Shapley values, for the players of ' +
  'attrix.players. "effects" is what each unit adds, for the fields in attrix.details.';

/** The Harsanyi-MLP for the data's rows. */
export function tablePlan(asked: Inquiry): Plan {
  const inquiry = asPosed(asked);
  const { setup, output, scale, backgroundPicks } = inquiry.question;
  const { trainOn, budget } = inquiry.options;
  const game = trainOn !== 'labels' && [output, scale, budget, Int32Array.from(backgroundPicks)];
  return {
    subject: { kind: 'harsanyinet', setup, settings: [settingsOf(inquiry), game] },
    prepare: () => Promise.resolve((job) => trainOnTable(inquiry, job)),
    use: ({ fields, fit }) => ({
      fields,
      feedsOf: (rows) => ({ rows: asked.question.setup.data.rows(rows).cells }),
      noun: 'row',
      ...(trainOn === 'labels'
        ? {
            classes: range(setup.model.outputs.length),
            origin: { file: setup.data.table.name, rows: fit.trainingRows, sampled: true, centred: true },
            about: `A network that learned the target from ${countOf(fit.trainingRows, 'row')}, and not from the model. The prediction and the values are its own. An absent feature is at its mean.`,
          }
        : { about: `A network that learned the model's marginal game from masked rows. ${ONLY_NEAR}` }),
    }),
  };
}

async function trainOnTable(inquiry: Inquiry, job: Job): Promise<Learned<TableDetails, Output>> {
  const { data } = inquiry.question.setup;
  const table = data.rows(range(data.table.rowCount));
  const learned = await (inquiry.options.trainOn === 'labels' ? fromLabels : fromModel)(inquiry, table, job);
  return { ...learned, description: DESCRIPTION, precision: 'float64' };
}

type Unfinished = Omit<Learned<TableDetails, Output>, 'description'>;

function fromLabels(inquiry: Inquiry, table: Rows, job: Job): Promise<Unfinished> {
  const { model, data, players } = inquiry.question.setup;
  const { used, targets } = labelsOf(inquiry.question, data, range(table.count));
  const classCount = model.task === 'regression' ? 0 : targets.width;
  const labels = new Float64Array(table.count);
  used.forEach((row, at) => {
    const { cells } = pickRows(targets, [at]);
    labels[row] = classCount === 0 ? cells[0] : indexOfLargest(cells);
  });
  const split = splitOf(inquiry, used, 'labelled row');
  const course = labelledCourse(labels, { classCount, playerCount: players.length }, split, (picks) => ({
    rows: pickRows(table, picks).cells,
  }));
  return fit(inquiry, pickRows(table, split.rows), course, job);
}

async function fromModel(inquiry: Inquiry, table: Rows, job: Job): Promise<Unfinished> {
  const budget = budgetOf(inquiry);
  const split = splitOf(inquiry, range(table.count), 'row');
  const reference = await referenceOf(inquiry, split.heldOut, AUDIT_SHARE * budget, job);
  const course = await distilCourse(inquiry.question, table, split, budget - reference.sent, job);
  const learned = await fit(inquiry, pickRows(table, split.rows), course, job);
  if (reference.rows.length > 0) {
    const rows = pickRows(
      table,
      reference.rows.map(({ row }) => row),
    ).cells;
    const { values } = await evaluate({ values: learned.outputs.values }, { rows });
    Object.assign(learned.details.fit, agreementWith(reference, values));
  }
  learned.details.modelRows += reference.sent;
  return learned;
}

function splitOf({ question: { setup, seed } }: Inquiry, usable: number[], noun: string): Split {
  if (usable.length < FEWEST_ROWS) {
    throw new InputError(
      `A HarsanyiNet needs at least ${FEWEST_ROWS} rows to learn from, and ${setup.data.table.name} has ` +
        `${countOf(usable.length, noun)}. Use a larger table, or the method "auto".`,
    );
  }
  const { rows, heldOut } = holdOut(usable.length, new Random(seed, 1));
  return { rows: rows.map((at) => usable[at]), heldOut: heldOut.map((at) => usable[at]) };
}

async function fit(
  { question, options }: Inquiry,
  rows: Rows,
  course: Course,
  job: Job,
): Promise<Unfinished> {
  const { players } = question.setup;
  await job.checkpoint();
  const inputs = (course.isDistilled ? markedInputs : centredInputs)(
    rows,
    categoricalOf(question, rows),
    players.map(({ slots }) => slots),
  );
  await job.checkpoint();
  const layout: MlpLayout = {
    playerCount: players.length,
    owners: ownersOfInputs(inputs),
    blocks: options.blocks ?? HARSANYI_DEFAULTS.blocks,
    units: options.units ?? Math.max(HARSANYI_DEFAULTS.units, 2 * players.length),
    children: options.children ?? 'previous',
    gate: options.gate ?? 'product',
    outputCount: course.outputCount,
  };
  const random = new Random(question.seed, 4);
  const pace = PACES[options.trainOn ?? 'model'];
  const decay = course.isDistilled ? 0 : Math.min(DECAY.most, DECAY.rows / rows.count);
  const net = harsanyiMlp(new Weights(random), layout);
  const learned = await teach(
    { ...layout, net, inputs: readInputs(inputs, input('rows', [rows.width])) },
    course,
    { ...pace, random, decay, epochs: options.epochs ?? pace.epochs },
    job,
  );
  learned.details.fit.trainingRows = rows.count;
  return { ...learned, details: { ...learned.details, inputs, layout } };
}
