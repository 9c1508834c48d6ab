import { FULL, planCoalitions, valuesFrom } from '../../../estimators/gp/plan';
import { classValues, greedyKlOrder, masksOf, optimalOrder } from '../../../estimators/inclusion/orders';
import { klWorths } from '../../../games/kl';
import { Random } from '../../../math/random';
import { indexOfLargest, mean, range } from '../../../math/vectors';
import { methodName } from '../../../protocol/wording/describe';
import { choiceOf } from '../../../protocol/options/game-choices';
import type { Ranking } from '../../../protocol/results/kl';
import { INCLUSION_DEFAULTS, isKlMethod } from '../../../protocol/options/kl';
import type { Study } from '../../../protocol/options/options';
import { descending } from '../../../protocol/results/ranks';
import type { ExplainResult } from '../../../protocol/results/results';
import { explainRows } from '../../explain/explain';
import { openInquiry } from '../../explain/inquiry';
import type { Question } from '../../explain/question';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import type { Surrogate } from '../surrogate/surrogate';

/** One way of ranking features, and its order for each case. */
export interface Orders extends Pick<Ranking, 'key' | 'title' | 'dependsOn'> {
  orders: number[][];
}

/** A row of the data, with the index of its label and of the model's prediction. */
export interface Case {
  row: number;
  label: number;
  predicted: number;
}

/** Up to 12 features, these are all coalitions. */
const COALITIONS = { all: 4096, sampled: 2048 };

/** The rankings that one table of the surrogate's guesses gives for each row, and the yardsticks. */
export async function rankBySurrogate(
  { setup, seed, output }: Question,
  surrogate: Surrogate,
  cases: Case[],
  job: Job,
): Promise<{ rankings: Orders[]; coalitions: number; exact: boolean }> {
  const count = setup.players.length;
  const { outputs } = setup.model;
  const random = new Random(seed, 11);
  const plan = planCoalitions(
    count,
    2 ** count <= COALITIONS.all ? COALITIONS.all : COALITIONS.sampled,
    random,
  );
  const masks = masksOf(plan.coalitions, count);
  const ranked: Record<'truth' | 'predicted' | 'fixedClass' | 'greedy' | 'optimal', number[]>[] = [];
  const klValues: Float64Array[] = [];
  for (const { row, label } of cases) {
    job.progress(ranked.length, cases.length);
    const own = setup.data.rows([row]);
    const guess = (some: Uint8Array): Promise<Float64Array> => surrogate.predict(own, some, job.checkpoint);
    const guesses = await guess(masks);
    const full = guesses.subarray(FULL * outputs.length, (FULL + 1) * outputs.length);
    const worths = klWorths(full, guesses);
    const byClass = (index: number): number[] => descending(classValues(plan, guesses, index));
    klValues.push(valuesFrom(plan, worths));
    ranked.push({
      truth: byClass(label),
      predicted: byClass(indexOfLargest(full)),
      fixedClass: byClass(output),
      greedy: await greedyKlOrder(count, full, guess),
      optimal: plan.isComplete ? optimalOrder(plan, worths) : [],
    });
  }
  const fixed = descending(range(count).map((player) => mean(klValues.map((values) => values[player]))));
  const way = (
    key: string,
    title: string,
    dependsOn: Orders['dependsOn'],
    orderOf: (at: number) => number[],
  ): Orders => ({ key, title, dependsOn, orders: cases.map((_, at) => orderOf(at)) });
  const rankings = [
    way('shap-s-true', 'SHAP-S, true label', 'true-label', (at) => ranked[at].truth),
    way('shap-s-predicted', 'SHAP-S, predicted', 'predicted-label', (at) => ranked[at].predicted),
    way('shap-s-class', `SHAP-S of ${outputs[output]}`, 'fixed-class', (at) => ranked[at].fixedClass),
    way('shap-kl', 'SHAP-KL', 'distribution', (at) => descending(klValues[at])),
    way('greedy', 'Greedy order', 'distribution', (at) => ranked[at].greedy),
    ...(plan.isComplete ? [way('optimal', 'Optimal order', 'distribution', (at) => ranked[at].optimal)] : []),
    way('fixed', 'One order for all', 'nothing', () => fixed),
    way('random', 'Random order', 'nothing', () => random.shuffle(range(count))),
  ];
  return { rankings, coalitions: plan.coalitions.length, exact: plan.isComplete };
}

/** The study's own explanations, of the true and of the predicted class. */
export async function rankByStudy(
  study: Study,
  outputs: string[],
  cases: Case[],
  loader: Loader,
  job: Job,
): Promise<{ rankings: Orders[]; warnings: string[] }> {
  const { method, budget, game = 'surrogate' } = study.options;
  // That one is among the surrogate's own rankings.
  if (method === 'shap-kl' && game === 'surrogate') return { rankings: [], warnings: [] };
  const explain = async (some: Case[], name?: string): Promise<ExplainResult> => {
    const options = { ...study.options, class: name, outcome: undefined };
    const inquiry = await openInquiry({ ...study, options }, loader, job);
    const least = inquiry.question.background.count + INCLUSION_DEFAULTS.budget;
    const thrifty = {
      ...inquiry,
      options: { ...options, budget: budget ?? (method === 'exact' ? undefined : least) },
    };
    return explainRows(
      thrifty,
      some.map(({ row }) => row),
      job,
    );
  };
  if (isKlMethod(method)) {
    const { rows, warnings } = await explain(cases);
    const orders = rows.map(({ values }) => descending(values));
    const title = method === 'shap-kl' ? 'SHAP-KL, marginal' : 'FastSHAP-KL';
    return {
      rankings: [{ key: 'study', title, dependsOn: 'distribution', orders }],
      warnings,
    };
  }

  // Between two classes, what raises one lowers the other.
  const isBinary = outputs.length === 2;
  const results = new Map<number, ExplainResult>();
  for (const output of isBinary ? [1] : range(outputs.length)) {
    const some = cases.filter(({ label, predicted }) => isBinary || label === output || predicted === output);
    if (some.length > 0) results.set(output, await explain(some, outputs[output]));
  }
  const orderOf = (row: number, output: number): number[] => {
    const { values } = results.get(isBinary ? 1 : output)!.rows.find((found) => found.row === row)!;
    return descending(isBinary && output === 0 ? values.map((value) => -value) : values);
  };
  const [first] = results.values();
  const name =
    method === undefined || method === 'auto'
      ? choiceOf(first).title
      : methodName(first.method).replace(/^(by|as|from) /, '');
  return {
    rankings: [
      {
        key: 'study-true',
        title: `${name}, true label`,
        dependsOn: 'true-label',
        orders: cases.map(({ row, label }) => orderOf(row, label)),
      },
      {
        key: 'study-predicted',
        title: `${name}, predicted`,
        dependsOn: 'predicted-label',
        orders: cases.map(({ row, predicted }) => orderOf(row, predicted)),
      },
    ],
    warnings: [...results.values()].flatMap(({ warnings }) => warnings),
  };
}
