import {
  areaOf,
  excessOf,
  type Trace,
  traceOrder,
  trapezoidAreaOf,
} from '../../../estimators/inclusion/curves';
import { auc, crossEntropy, meanMeasure } from '../../../math/metrics';
import { Random } from '../../../math/random';
import { indexOfLargest, mean, range } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { InclusionResult, Ranking } from '../../../protocol/results/kl';
import { INCLUSION_DEFAULTS } from '../../../protocol/options/kl';
import type { Options, Study } from '../../../protocol/options/options';
import type { StandIn } from '../../../protocol/results/stand-in';
import { trainingPlot } from '../../../protocol/results/training';
import { countOf } from '../../../protocol/words';
import { openInquiry } from '../../explain/inquiry';
import type { Question } from '../../explain/question';
import { summariseInquiry } from '../../explain/result';
import { fewOf } from '../../explain/tally';
import type { Job } from '../../job';
import { readLabels } from '../../setup/labels';
import type { Loader } from '../../setup/loader';
import { type Surrogate, surrogateOf } from '../surrogate/surrogate';
import { type Case, type Orders, rankByStudy, rankBySurrogate } from './rankings';

const FEWEST_ROWS = 10;
/** A judge whose cross-entropy is this much above the model's is named as weak. */
const WEAK_JUDGE = 0.05;

/** Tests whether rankings of features give the label away, or make the prediction look surer than it is. */
export async function testInclusion(study: Study, loader: Loader, job: Job): Promise<InclusionResult> {
  const { model, target } = await loader.setup(study);
  if (model.task !== 'classification')
    throw new InputError(
      `Inclusion curves are about class labels, and ${model.name} is a regression. Use faithfulness.`,
    );
  const labels = readLabels({ model, target });
  if (!labels)
    throw new InputError("Inclusion curves need each row's true class. Name its column with --target.");
  const { seed, trainOn, epochs, appendMask, backgroundSize, inclusionRows } = study.options;
  const settings = { trainOn, epochs, appendMask };
  const options: Options = {
    ...settings,
    seed,
    backgroundSize,
    class: study.options.class,
    method: 'shap-kl',
  };
  const inquiry = await openInquiry({ ...study, options }, loader, job);
  const { question } = inquiry;
  const { data } = question.setup;
  const surrogate = await surrogateOf(question, settings, job);
  // A second network judges, so that no ranking is rewarded for the errors of the first.
  const judge = await surrogateOf(question, { ...settings, attempt: 1 }, job);

  const { rows, seen } = chooseRows(question, judge, labels.values, trainOn, inclusionRows);
  const whole = data.rows(rows);
  const own = await question.setup.model.predict(whole);
  const width = model.outputs.length;
  const cases = rows.map((row, at) => ({
    row,
    label: labels.values[row],
    predicted: indexOfLargest(own.subarray(at * width, (at + 1) * width)),
  }));
  const { rankings, coalitions, exact } = await rankBySurrogate(question, surrogate, cases, job);
  const studied = await rankByStudy(study, model.outputs, cases, loader, job);

  const truth = cases.map(({ label }) => label);
  const scoresOf = (probabilities: Float64Array): InclusionResult['fullInput']['model'] => ({
    crossEntropy: crossEntropy(truth, probabilities).value,
    auc: new Set(truth).size > 1 ? auc(truth, probabilities).value : undefined,
  });
  const allKnown = new Uint8Array(rows.length * question.setup.players.length).fill(1);
  const fullInput = { model: scoresOf(own), judge: scoresOf(await judge.predict(whole, allKnown)) };
  const summary = summariseInquiry(inquiry);
  const isWeak = fullInput.judge.crossEntropy > fullInput.model.crossEntropy + WEAK_JUDGE;
  return {
    analysis: 'inclusion',
    ...summary,
    warnings: fewOf([
      ...summary.warnings,
      ...(labels.note ? [labels.note] : []),
      ...(isWeak
        ? [
            'With all features the judge predicts the labels worse than the model, which can look like leakage. Use a larger background.',
          ]
        : []),
      ...studied.warnings.filter((warning) => !warning.includes('budget')),
    ]),
    standIns: [...(summary.standIns ?? []), describeJudge(judge, fullInput, seen)],
    rows,
    coalitions,
    exact,
    rankings: await judgeAll([...studied.rankings, ...rankings], question, judge, cases, job),
    fullInput,
  };
}

/** Labelled rows that the judge has not seen. One that imitates the model saw no labels, so its rows can fill up. */
function chooseRows(
  { setup, seed }: Question,
  { source, picks, details }: Surrogate,
  labels: Float64Array,
  trainOn: Options['trainOn'],
  most = INCLUSION_DEFAULTS.rows,
): { rows: number[]; seen: number } {
  const trained = new Set(source === setup.data ? picks : []);
  for (const row of details.heldOut) trained.delete(row);
  const labelled = new Random(seed, 12).shuffle(
    range(labels.length).filter((row) => !Number.isNaN(labels[row])),
  );
  const spare = trainOn === 'labels' ? [] : labelled.filter((row) => trained.has(row));
  const rows = [...labelled.filter((row) => !trained.has(row)), ...spare]
    .slice(0, most)
    .sort((a, b) => a - b);
  if (rows.length < FEWEST_ROWS) {
    throw new InputError(
      `${setup.data.table.name} leaves ${countOf(rows.length, 'labelled row')} to test on, and ${FEWEST_ROWS} are needed. Add rows.`,
    );
  }
  return { rows, seen: rows.filter((row) => trained.has(row)).length };
}

async function judgeAll(
  all: Orders[],
  { setup, seed }: Question,
  judge: Surrogate,
  cases: Case[],
  job: Job,
): Promise<Ranking[]> {
  const traces: Trace[][] = all.map(() => []);
  for (const [at, { row, label }] of cases.entries()) {
    const own = setup.data.rows([row]);
    for (const [index, { orders }] of all.entries())
      traces[index].push(
        await traceOrder(orders[at], label, (masks) => judge.predict(own, masks, job.checkpoint)),
      );
  }
  const likelihoods = traces.map((own) => own.map((trace) => trace.likelihoods));
  const leakages = likelihoods.map((curves) => excessOf(curves, new Random(seed, 13)));
  // SHAP-KL cannot leak, so its excess measures the judge's own error.
  const kl = all.findIndex(({ key }) => key === 'shap-kl');
  return all.map(({ key, title, dependsOn }, index) => {
    const curves = likelihoods[index];
    const curve = curves[0].map((_, size) => meanMeasure(curves.map((own) => own[size])));
    const confidences = traces[index].map((trace) => trace.confidences);
    const overconfidence = excessOf(confidences, new Random(seed, 13));
    return {
      key,
      title,
      dependsOn,
      curve,
      iauc: meanMeasure(curves.map(areaOf)),
      trapezoidIauc: trapezoidAreaOf(curve.map(({ value }) => value)),
      lead: meanMeasure(curves.map((own, at) => areaOf(own) - areaOf(likelihoods[kl][at]))),
      leakage: { ...leakages[index], isClear: leakages[index].lower > leakages[kl].value },
      confidence: curve.map((_, size) => mean(confidences.map((own) => own[size] - own.at(-1)!))),
      overconfidence: { ...overconfidence, isClear: overconfidence.lower > 0 },
    };
  });
}

function describeJudge(
  { trainings }: Surrogate,
  { model, judge }: InclusionResult['fullInput'],
  seen: number,
): StandIn {
  const areas =
    judge.auc === undefined ? '' : `, and its AUC ${judge.auc.toFixed(3)} against ${model.auc?.toFixed(3)}`;
  return {
    name: 'Judge',
    description:
      `A second surrogate, which draws the curves. With all features its cross-entropy is ${judge.crossEntropy.toFixed(3)} against the model's ${model.crossEntropy.toFixed(3)}${areas}.` +
      (seen > 0 ? ` It learned the model's output on ${seen} of these rows, but no label.` : ''),
    fit: { crossEntropy: judge.crossEntropy, ...(judge.auc !== undefined && { auc: judge.auc }) },
    curve: { ...trainingPlot(trainings[0]), name: 'judge-loss' },
  };
}
