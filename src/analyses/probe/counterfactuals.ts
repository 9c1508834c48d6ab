import type { GraphFile } from '../../causal/graph-file';
import { confoundedArrows, propagate } from '../../causal/structural/counterfactual';
import type { StructuralModel } from '../../causal/structural/model';
import { searchPlans } from '../../estimators/probe/search';
import { CHANGE_COST, type Lever, type Plan, type Problem, Trials } from '../../estimators/probe/trials';
import { indexOfLargest, sum } from '../../math/vectors';
import { repeatRow, type Rows, sliceRows } from '../../models/rows';
import { DEFAULTS, DRAWN_DEFAULTS, type Options, type Study } from '../../protocol/options/options';
import type {
  Change,
  Counterfactual,
  CounterfactualResult,
  FeatureValue,
  Outlook,
} from '../../protocol/results/probe';
import { PROBE_DEFAULTS } from '../../protocol/options/probe';
import { listOf } from '../../protocol/words';
import { type FittedStructure, fitStructure } from '../explain/rules/fit-structure';
import { poseQuestion } from '../explain/question';
import { checkFinite } from '../setup/finite';
import { graphOver } from '../graph/features';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import type { Setup } from '../setup/setup';
import { type Dial, dialsOf, findDial, readDial, setDial, spreadIndices } from './dials';
import { aimFor } from './goal';
import { plausibilityFor } from './plausibility';
import { summarisePrediction } from './summary';

export const COUNTERFACTUAL_BUDGET = 60_000;

/** The smallest plausible changes to a row that take its prediction to the goal. */
export async function counterfactuals(
  study: Study,
  row: number,
  loader: Loader,
  job: Job,
): Promise<CounterfactualResult> {
  const { options } = study;
  const {
    mostChanges = PROBE_DEFAULTS.mostChanges,
    alternatives = PROBE_DEFAULTS.alternatives,
    budget = COUNTERFACTUAL_BUDGET,
  } = options;
  const graph = await loader.graph(study);
  const setup = await loader.setupFor(study, graph);
  const { model, data } = setup;
  checkRow(row, data.table);
  const own = data.rows([row]);
  const ownOutputs = checkFinite(await model.predict(own), model, data, [row]);
  const { goal, output, shortfall } = await aimFor(setup, ownOutputs, options);
  const summary = summarisePrediction(setup, { output, scale: 'output' }, options);

  const dials = await dialsOf(setup, study.oneHot, job);
  const fixed = fixedDials(setup, dials, options.fixed ?? []);
  const free = dials.filter((dial) => !fixed.includes(dial));
  const fitted = graph && (await fitCauses(setup, graph, options, job));
  const causes = fitted?.model;
  const rowsOf = changer(own, free, fixed, causes);
  const plausibility = await plausibilityFor(setup, dials, row, summary.seed, job);
  const outlookOf = (cells: Float64Array, outputs: Float64Array): Outlook => ({
    prediction: outputs[output],
    ...(summary.classes && { decision: summary.classes[indexOfLargest(outputs)] }),
    plausibility: plausibility.of(cells),
  });
  const start = outlookOf(own.cells, ownOutputs);
  const leastPlausibility = options.plausibility ?? Math.min(PROBE_DEFAULTS.plausibility, start.plausibility);

  const width = model.outputs.length;
  const problem: Problem = {
    levers: free.map((dial) => leverOf(dial, readDial(dial, own.cells))),
    shortfall: shortfall(ownOutputs),
    async evaluate(plans) {
      job.progress(trials.spent, budget);
      const rows = await rowsOf(plans);
      const outputs = await model.predict(rows);
      return {
        shortfalls: Float64Array.from(plans, (_, at) => {
          const predicted = outputs.subarray(at * width, (at + 1) * width);
          return predicted.every(Number.isFinite) ? shortfall(predicted) : Number.MAX_VALUE;
        }),
        isPlausible: (at) =>
          leastPlausibility === 0 || plausibility.of(sliceRows(rows, at, at + 1).cells) >= leastPlausibility,
      };
    },
  };
  const trials: Trials = new Trials(problem, budget, job.checkpoint);
  const reached = problem.shortfall <= 0;
  const exhaustive = reached || (await searchPlans(trials, mostChanges, alternatives));

  const found: Counterfactual[] = [];
  for (const { plan, cost } of trials.leaders(alternatives)) {
    // Run on its own, as a what-if would: a runtime may round differently in a batch.
    const changed = await rowsOf([plan]);
    const outputs = await model.predict(changed);
    if (shortfall(outputs) > 0) continue;
    const moved = plan.map(({ lever }) => free[lever]);
    const changesOf = (some: Dial[]): Change[] =>
      some
        .map((dial) => ({
          feature: dial.name,
          from: readDial(dial, own.cells),
          to: readDial(dial, changed.cells),
        }))
        .filter(({ from, to }) => from !== to);
    found.push({
      changes: changesOf(moved),
      effects: changesOf(dials.filter((dial) => !moved.includes(dial))),
      distance: cost - CHANGE_COST * plan.length,
      ...outlookOf(changed.cells, outputs),
    });
  }
  return {
    analysis: 'counterfactuals',
    ...summary,
    warnings: [
      ...summary.warnings,
      ...(graph?.warnings ?? []),
      ...(fitted?.warnings ?? []),
      ...(causes ? confoundingWarning(causes) : []),
    ],
    row,
    ...start,
    goal,
    reached,
    counterfactuals: found,
    fixed: fixed.map(({ name }) => name),
    mostChanges,
    leastPlausibility,
    implausible: trials.implausible,
    referenceRows: plausibility.rowCount,
    exhaustive,
    modelRows: trials.spent,
    graph: graph?.name,
    mechanisms: causes?.fits,
  };
}

/** A group's name fixes all of its columns. */
function fixedDials(setup: Setup, dials: Dial[], names: string[]): Dial[] {
  const slots = names.flatMap(
    (name) => (setup.players.find((player) => player.name === name) ?? findDial(dials, name, setup)).slots,
  );
  return dials.filter((dial) => dial.slots.some((slot) => slots.includes(slot)));
}

function leverOf(dial: Dial, own: FeatureValue): Lever {
  const { values, counts, patterns, spread } = dial;
  const isKnown = typeof own === 'number' && Number.isFinite(own);
  // Filling in a missing number counts as a change of category, and then as a move from the mean.
  const origin = isKnown ? own : sum(counts.map((count, at) => count * Number(values[at]))) / sum(counts);
  const costs = Float64Array.from(values, (value: number | string) => {
    if (value === own) return Infinity;
    return patterns ? 1 : Number(!isKnown) + Math.abs(Number(value) - origin) / spread;
  });
  const places = patterns ? undefined : Float64Array.from(values as number[], (value) => value / spread);
  return { costs, places, sample: (most) => spreadIndices(dial, most) };
}

/** Makes the row that each plan leads to. */
function changer(
  own: Rows,
  free: Dial[],
  fixed: Dial[],
  causes?: StructuralModel,
): (plans: Plan[]) => Promise<Rows> {
  const fixedSlots = new Set(fixed.flatMap(({ slots }) => slots));
  return async (plans) => {
    const rows = repeatRow(own, plans.length);
    plans.forEach((plan, at) => {
      for (const { lever, value } of plan) setDial(free[lever], value, rows.cells, at * rows.width);
    });
    const isHeld = (at: number, slot: number): boolean =>
      fixedSlots.has(slot) || plans[at].some(({ lever }) => free[lever].slots.includes(slot));
    if (causes) await propagate(causes, own, rows, isHeld);
    return rows;
  };
}

async function fitCauses(
  setup: Setup,
  graph: GraphFile,
  options: Options,
  job: Job,
): Promise<FittedStructure> {
  const { seed = DEFAULTS.seed, backgroundSize = DRAWN_DEFAULTS.backgroundSize } = options;
  const question = await poseQuestion(setup, { class: undefined, scale: 'output', seed, backgroundSize });
  return fitStructure(question, graphOver(graph, setup.players, setup.data.columns), options, job);
}

function confoundingWarning(causes: StructuralModel): string[] {
  const arrows = confoundedArrows(causes);
  if (arrows.length === 0) return [];
  return [
    `Hidden confounders link the ends of ${listOf(arrows, 3)}, so what follows along there may be more or less than the true effect.`,
  ];
}
