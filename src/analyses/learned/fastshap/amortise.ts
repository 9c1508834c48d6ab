import { errorBarsOf } from '../../../estimators/fastshap/errors';
import type { Teacher } from '../../../learn/amortised/examples';
import { type FastShapLesson, fitFastShap } from '../../../learn/amortised/fastshap';
import { evaluate } from '../../../learn/network/network';
import { constant } from '../../../learn/network/tensor';
import { holdOut } from '../../../math/folds';
import { Random } from '../../../math/random';
import { sum } from '../../../math/vectors';
import { pickRows, type Rows } from '../../../models/rows';
import { numberFormat } from '../../../protocol/wording/describe';
import { InputError } from '../../../protocol/errors';
import type { FastShapAudit } from '../../../protocol/results/fastshap';
import { FASTSHAP_DEFAULTS } from '../../../protocol/options/fastshap';
import type { Options } from '../../../protocol/options/options';
import type { RowExplanation } from '../../../protocol/results/results';
import type { StandIn } from '../../../protocol/results/stand-in';
import { trainingPlot } from '../../../protocol/results/training';
import { countOf, percent } from '../../../protocol/words';
import type { Question } from '../../explain/question';
import type { Job } from '../../job';
import { categoricalOf } from '../categorical';
import type { Subject } from '../content-key';
import type { Learned } from '../explainer-file';
import { findTrained, type Trained, trainOnce } from '../store';
import { auditOf, byRow } from './audit';

/** A game for FastSHAP to learn, over the rows of a question's data. */
export interface Course {
  kind: string;
  name: string;
  /** All that the game depends on, besides the setup and the seed. */
  settings: unknown;
  options: Pick<Options, 'epochs' | 'trainingCoalitions' | 'paired' | 'efficiencyPenalty'>;
  /** Draws the first weights and the coalitions anew. The rows that are held out stay. */
  attempt?: number;
  /** What the input "total" holds, for someone who has only the file. */
  meaning: string;
  teacher(job: Job): Promise<Teacher>;
  /** The true values of some rows of the data, exact or sampled. */
  reference(rows: number[], job: Job): Promise<RowExplanation[]>;
}

interface Details {
  audit: FastShapAudit;
  /** Of the audited rows. */
  references: RowExplanation[];
  trainingRows: number;
  /** The totals and the coalitions that the teacher was asked for. */
  asked: { totals: number; gains: number };
}

type Output = 'values' | 'standardErrors';

export interface Amortised extends Trained<Details, Output> {
  /** The values of one row after another, which add up to `totals`. */
  explain(rows: Rows, totals: Float64Array): Promise<Record<Output, Float64Array>>;
  /** Whether its audited error is small enough to go by. */
  converged: boolean;
  standIn: StandIn;
}

export const FEWEST_ROWS = 20;
const AUDITED = { share: 0.15, most: 48 };
/** Training meets fewer rows than this. */
const MOST_ROWS = 50_000;
/** Above this audited error, as a share of the values, the user is told. */
const LARGE_ERROR = 0.3;

export function subjectOf(
  { setup, seed }: Question,
  { kind, settings, options, attempt = 0 }: Course,
): Subject {
  return { kind, setup, settings: [settings, seed, attempt, trainingSettingsOf(options)] };
}

/** Trains FastSHAP and audits it, or finds that done. */
export async function amortise(question: Question, course: Course, job: Job): Promise<Amortised> {
  return ready(
    course,
    await trainOnce(subjectOf(question, course), job, (own) => learn(question, course, own)),
  );
}

/** The explainer, if it has been trained. */
export async function findAmortised(
  question: Question,
  course: Course,
  job: Job,
): Promise<Amortised | undefined> {
  const found = await findTrained<Details, Output>(subjectOf(question, course), job);
  return found && ready(course, found);
}

function trainingSettingsOf(
  options: Course['options'],
): Pick<FastShapLesson, 'epochs' | 'coalitions' | 'isPaired' | 'penalty'> {
  return {
    epochs: options.epochs ?? FASTSHAP_DEFAULTS.epochs,
    coalitions: options.trainingCoalitions ?? FASTSHAP_DEFAULTS.trainingCoalitions,
    isPaired: options.paired ?? true,
    penalty: options.efficiencyPenalty ?? 0,
  };
}

async function learn(question: Question, course: Course, job: Job): Promise<Learned<Details, Output>> {
  const { setup, seed } = question;
  const { data, players } = setup;
  const { name, rowCount } = data.table;
  if (rowCount < FEWEST_ROWS) {
    throw new InputError(
      `${course.name} needs ${FEWEST_ROWS} rows to train on and to audit, and ${name} has ${rowCount}. Use more rows, or the method "auto".`,
    );
  }
  const split = holdOut(rowCount, new Random(seed, 4), AUDITED.share, AUDITED.most);
  const [rows, heldOut] = [data.rows(split.rows.slice(0, MOST_ROWS)), data.rows(split.heldOut)];
  const teacher = await course.teacher(job);
  const asked = { totals: 0, gains: 0 };
  const counted: Teacher = {
    totals(some) {
      asked.totals += some.count;
      return teacher.totals(some);
    },
    gains(some, masks, random) {
      asked.gains += masks.length / players.length;
      return teacher.gains(some, masks, random);
    },
  };
  const { values, training } = await fitFastShap(
    {
      name: course.name,
      rows,
      heldOut,
      categorical: categoricalOf(question, rows),
      players: players.map(({ slots }) => slots),
      teacher: counted,
      random: new Random(seed, 5, course.attempt ?? 0),
      ...trainingSettingsOf(course.options),
    },
    job,
  );

  const references = await course.reference(split.heldOut, job);
  const feeds = { rows: heldOut.cells, total: await teacher.totals(heldOut) };
  const audited = byRow((await evaluate({ values }, feeds)).values, players.length);
  const { factors, floors } = errorBarsOf(
    audited,
    references.map((reference) => reference.values),
  );
  return {
    outputs: { values, standardErrors: values.square().add(constant(floors)).sqrt().mul(constant(factors)) },
    description:
      `${course.name} for ${setup.model.name}. "rows" holds the columns of attrix.columns, with NaN where one is missing. ${course.meaning} ` +
      '"values" holds the Shapley value of each feature of attrix.players, and "standardErrors" its error as audited on held-out rows.',
    details: { audit: auditOf(audited, references), references, trainingRows: rows.count, asked },
    trainings: [training],
  };
}

function ready({ name }: Course, trained: Trained<Details, Output>): Amortised {
  const { audit, trainingRows, asked } = trained.details;
  const { relativeError, em2 } = audit;
  const converged = relativeError <= LARGE_ERROR;
  const truth = audit.exact
    ? 'the exact ones'
    : `sampled ones, which are good to ${percent(audit.referenceError)}`;
  const warning = `${name} is ${percent(relativeError)} off on held-out rows. The intervals allow for that; for tighter ones, raise the epochs or use the method "auto".`;
  return {
    ...trained,
    explain: (rows, totals) => explain(trained, rows, totals),
    converged,
    warnings: [...trained.warnings, ...(converged ? [] : [warning])],
    standIn: {
      name,
      description:
        `A network trained on ${countOf(asked.gains, 'coalition')} of ${countOf(trainingRows, 'row')} and their mixes. ` +
        `On ${countOf(audit.rows.length, 'held-out row')} its values are ${percent(relativeError)} from ${truth} ` +
        `(EM2 ${numberFormat(em2.value, 2)(em2.value)}). The intervals come from those errors.`,
      fit: {
        relativeError,
        em2: em2.value,
        trainingRows,
        heldOutRows: audit.rows.length,
        trainingCoalitions: asked.gains,
      },
      curve: trainingPlot(trained.trainings[0]),
    },
  };
}

async function explain(
  { run, details }: Trained<Details, Output>,
  rows: Rows,
  totals: Float64Array,
): Promise<Record<Output, Float64Array>> {
  const width = details.audit.importance.length;
  // The runtime rounds a lone row differently from one among others.
  const feeds =
    rows.count === 1
      ? { rows: pickRows(rows, [0, 0]).cells, total: [totals[0], totals[0]] }
      : { rows: rows.cells, total: totals };
  const outputs = await run(feeds);
  const [values, standardErrors] = [outputs.values, outputs.standardErrors].map((numbers) =>
    Float64Array.from(numbers.subarray(0, rows.count * width)),
  );
  // The network's values add up only to 32 bits.
  totals.forEach((total, row) => {
    const own = values.subarray(row * width, (row + 1) * width);
    const share = (total - sum(own)) / width;
    for (let feature = 0; feature < width; feature++) own[feature] += share;
  });
  return { values, standardErrors };
}
