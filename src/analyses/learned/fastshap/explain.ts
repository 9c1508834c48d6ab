import type { Rows } from '../../../models/rows';
import type { ExplainResult } from '../../../protocol/results/results';
import type { Inquiry } from '../../explain/inquiry';
import { type Run, toResult } from '../../explain/result';
import type { Job } from '../../job';
import { inChunks } from '../../setup/selection';
import type { ExplainByLearning } from '../method';
import { amortise, type Amortised, findAmortised } from './amortise';
import { byRow } from './audit';
import { courseOf, type GameCourse, suitsFastShap } from './course';

export const CHUNK_ROWS = 2048;

export const explainByFastShap: ExplainByLearning = async (inquiry, rows, job, onPartial) => {
  const course = await courseOf(inquiry, job);
  const explainer = await amortise(course.inquiry.question, course, job);
  return explainInChunks(inquiry, rows, passOf(course, explainer), job, onPartial);
};

/** FastSHAP's values, if the inquiry's explainer has been trained. */
export async function explainIfTrained(
  inquiry: Inquiry,
  rows: number[],
  job: Job,
): Promise<ExplainResult | undefined> {
  if (!suitsFastShap(inquiry)) return undefined;
  const course = await courseOf(inquiry, job);
  const explainer = await findAmortised(course.inquiry.question, course, job);
  return explainer && explainInChunks(inquiry, rows, passOf(course, explainer), job);
}

/** What it takes to explain rows with a trained network. */
export interface Pass {
  method: Run['method'];
  explainer: Amortised;
  /** Each row's worth with all players and with none. It sends each row to the model once. */
  ends(rows: Rows): Promise<{ predictions: Float64Array; baselines: Float64Array }>;
}

export function passOf(course: GameCourse, explainer: Amortised): Pass {
  return {
    method: 'fastshap',
    explainer,
    ends: async (rows) => ({
      predictions: await course.predict(rows),
      baselines: new Float64Array(rows.count).fill(course.baseline),
    }),
  };
}

export async function explainInChunks(
  inquiry: Inquiry,
  rows: number[],
  pass: Pass,
  job: Job,
  onPartial?: (partial: () => ExplainResult) => void,
): Promise<ExplainResult> {
  const { setup, background } = inquiry.question;
  const { explainer } = pass;
  const run: Run = {
    method: pass.method,
    rows: [],
    sent: background.count,
    fewestBackgroundUsed: Infinity,
    standIns: [explainer.standIn],
    warnings: explainer.warnings,
  };
  for (const chunk of inChunks(rows, CHUNK_ROWS)) {
    const own = setup.data.rows(chunk);
    const { predictions, baselines } = await pass.ends(own);
    const found = await explainer.explain(
      own,
      predictions.map((prediction, at) => prediction - baselines[at]),
    );
    const [values, errors] = [found.values, found.standardErrors].map((flat) =>
      byRow(flat, setup.players.length),
    );
    chunk.forEach((row, at) =>
      run.rows.push({
        row,
        prediction: predictions[at],
        baseline: baselines[at],
        values: values[at],
        standardErrors: errors[at],
        exact: false,
        converged: explainer.converged,
      }),
    );
    run.sent += chunk.length;
    job.progress(run.rows.length, rows.length);
    if (run.rows.length < rows.length) onPartial?.(() => toResult(inquiry, run));
    await job.checkpoint();
  }
  return toResult(inquiry, run);
}
