import type { Path } from '../../learn/acquire/paths';
import { range } from '../../math/vectors';
import { isLearnedMethod } from '../../protocol/options/learned';
import type { AcquisitionResult } from '../../protocol/results/acquire';
import type { Options, Study } from '../../protocol/options/options';
import { descending } from '../../protocol/results/ranks';
import { explainRows, shortcutOf } from '../explain/explain';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { inChunks } from '../setup/selection';
import type { Plan } from './plan';

/** An explanation method, set up to explain thousands of rows. */
export interface Teacher {
  /** The most rows that it is asked about. */
  mostRows: number;
  /** How many rows share a turn. Each turn draws its own background. */
  turnRows: number;
  ask: (className: string | undefined, turn: number) => Promise<Inquiry>;
}

export interface Teaching {
  /** For each row, each feature's absolute attribution for its cost. */
  scores: number[][];
  summary: AcquisitionResult['teacher'];
  warnings: string[];
}

export const MOST_ROWS = { quick: 20_000, slow: 4000 };

/** Only the order of a row's values counts. Their noise evens out, as long as the rows do not share one small background. */
export const ROUGH = { backgroundSize: 10, turnRows: 25, budgetPerFeature: 160 };

export const withoutGraph = (study: Study): Study => ({ ...study, graph: undefined, graphText: undefined });

/** A larger background file raises the budget no further. Each row then meets its own sample of it. */
const MOST_PARTS = 40;

/** The teacher plays its method's default game, whatever the study's is. */
export async function hireTeacher(study: Study, plan: Plan, loader: Loader, job: Job): Promise<Teacher> {
  const { seed, epochs, teacher, costs } = plan;
  const asking =
    (more: Options = {}): Teacher['ask'] =>
    (className, turn) => {
      const options = { ...teacher, epochs, ...more, seed: seed + turn, class: className };
      return openInquiry({ ...withoutGraph(study), options }, loader, job);
    };
  const whole = { turnRows: Infinity, ask: asking() };
  const rough = ROUGH.budgetPerFeature * (costs.length + 1);
  if (teacher.method === 'shap-kl')
    return { ...whole, mostRows: MOST_ROWS.slow, ask: asking({ budget: teacher.budget ?? rough }) };
  // DLIME samples nothing. It fits a cluster of the background, and a rough one would have too few rows.
  if (isLearnedMethod(teacher.method) || teacher.method === 'dlime')
    return { ...whole, mostRows: MOST_ROWS.slow };
  const inquiry = await whole.ask(undefined, 0);
  const { question } = inquiry;
  if (shortcutOf(inquiry)) return { ...whole, mostRows: MOST_ROWS.quick };

  const backgroundSize = teacher.backgroundSize ?? ROUGH.backgroundSize;
  const isFile = question.setup.background !== undefined;
  const parts = isFile ? question.background.count : backgroundSize;
  const met = isFile ? Math.min(parts, MOST_PARTS) : parts;
  // Scoring the background is paid from the budget.
  const usual = parts + Math.ceil(rough * Math.max(1, met / ROUGH.backgroundSize));
  const budget = teacher.budget ?? (teacher.method === 'exact' ? undefined : usual);
  const turnRows = isFile ? Infinity : ROUGH.turnRows;
  return { mostRows: MOST_ROWS.slow, turnRows, ask: asking({ backgroundSize, budget }) };
}

export const scoresOf = (values: number[], costs: number[]): number[] =>
  values.map((value, feature) => Math.abs(value) / costs[feature]);

/** `classNames` has the class or output to explain for each row. */
export async function teach(
  { ask, turnRows }: Teacher,
  rows: number[],
  classNames: (string | undefined)[],
  costs: number[],
  job: Job,
): Promise<Teaching> {
  const scores = new Array<number[]>(rows.length);
  const summary: Teaching['summary'] = { method: 'sampled', backgroundRows: 0, modelRows: 0 };
  const warnings = new Set<string>();
  const turns = [...new Set(classNames)].flatMap((className) => {
    const places = range(rows.length).filter((at) => classNames[at] === className);
    return [...inChunks(places, turnRows)].map((chunk, turn) => ({ className, places: chunk, turn }));
  });
  let done = 0;
  for (const { className, places, turn } of turns) {
    const inquiry = await ask(className, turn);
    const progress = (part: number, whole: number): void =>
      job.progress(done + (places.length * part) / whole, rows.length);
    const picks = places.map((at) => rows[at]);
    const result = await explainRows(inquiry, picks, { ...job, progress });
    places.forEach((place, at) => {
      scores[place] = scoresOf(result.rows[at].values, costs);
    });
    summary.method = result.method;
    summary.backgroundRows = result.background.rows;
    summary.modelRows += result.modelRows;
    if (turn > 0 && result.background.sampled) summary.redrawnEvery = turnRows;
    for (const { name, description } of result.standIns ?? []) summary.standIn = `${name}: ${description}`;
    for (const warning of inquiry.question.scorer.warnings) warnings.add(warning);
    done += places.length;
  }
  return { scores, summary, warnings: [...warnings] };
}

/** All features, by their mean score. */
export function staticOrderOf(scores: number[][]): Path {
  return descending(scores[0].map((_, feature) => scores.reduce((total, row) => total + row[feature], 0)));
}
