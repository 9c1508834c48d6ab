import { beside, columnOf } from '../../learn/columns';
import { normalQuantile } from '../../math/distributions';
import { centred, mean, range, sum } from '../../math/vectors';
import { emptyRows, pickRows, repeatRow, type Rows } from '../../models/rows';
import type { FitOptions, HeldOutFit, Law, Mechanism, NodeData } from './mechanism';
import {
  baselineLogLikelihoods,
  fitRegression,
  heldOutScore,
  type Regression,
  type Target,
} from './regression';
import { quantileOf, type Variable, variablesOf } from './variables';

export interface Step {
  variable: Variable;
  /** The node's columns that were drawn before, and are inputs here. */
  earlier: number[];
  /** A constant has none. */
  law?: Law;
}

const NORMAL_SCORES = new Float64Array(4096).map((_, at, { length }) => normalQuantile((at + 0.5) / length));

/** Fits a node given its inputs, by lines or trees. */
export async function fitMechanism(data: NodeData, options: FitOptions): Promise<Mechanism> {
  const { own, kinds, inputs } = data;
  const steps = stepsOf(variablesOf(data));
  let baseline = 0;
  for (const { target } of steps.map(({ variable }) => variable))
    if (target) baseline += sum(await baselineLogLikelihoods(target, options)) / own.count;
  if (inputs.rows.width === 0) return rootMechanism(own, baseline);

  for (const step of steps) {
    const { variable, earlier } = step;
    if (!variable.target) continue;
    const rows = pickRows(beside(inputs.rows, own, earlier), variable.rows);
    const categorical = [...inputs.categorical, ...earlier.map((column) => kinds[column] === 'category')];
    const regression = await fitRegression({ rows, categorical }, variable.target, options);
    step.law = lawOf(regression, variable.target, own.count);
  }
  return mechanismOf(steps, own.width, baseline);
}

/** The features of a group are drawn in turn, each given those before it. */
export function stepsOf(variables: Variable[]): Step[] {
  return variables.map((variable, at) => {
    const drawnBefore = new Set(variables.slice(0, at).flatMap(({ columns }) => columns));
    return { variable, earlier: [...drawnBefore].filter((column) => !variable.columns.includes(column)) };
  });
}

export function mechanismOf(steps: Step[], width: number, baselineLogLikelihood: number): Mechanism {
  return {
    fit: fitOf(steps, baselineLogLikelihood),
    noiseCount: steps.length,
    draw: async (given, noise) => {
      const drawn = emptyRows(given.count, width);
      for (const [step, { variable, earlier, law }] of steps.entries()) {
        const uniforms = columnOf(noise, step);
        const outcomes = await law?.outcomes(beside(given, drawn, earlier), uniforms);
        variable.draw(outcomes ?? new Float64Array(given.count).fill(1), uniforms, drawn);
      }
      return drawn;
    },
    follow: async ({ own, inputs }, given) => {
      const moved = repeatRow(own, given.count);
      for (const { variable, earlier, law } of steps) {
        if (!law) continue;
        const value = own.cells[variable.columns[0]];
        const outcomes = await law.compare(
          value,
          beside(inputs, own, earlier),
          beside(given, moved, earlier),
        );
        variable.follow(own, ...outcomes, moved);
      }
      return moved;
    },
  };
}

function lawOf(regression: Regression, target: Target, rowCount: number): Law {
  const { family, predict, logLikelihoods } = regression;
  const errors = target.outputs === 1 && errorsOf(regression, target.labels);
  return {
    family,
    logLikelihood: sum(logLikelihoods) / rowCount,
    score: heldOutScore(regression, target),
    outcomes: (inputs, noise) =>
      errors
        ? predict(inputs).map((centre, row) => centre + quantileOf(errors, noise[row]))
        : predict(inputs),
    compare: (_, observed, inputs) => Promise.resolve([predict(observed), predict(inputs)]),
  };
}

/** The errors to draw from, sorted: normal ones for a line, the out-of-fold residuals for trees. */
function errorsOf({ family, outOfFold }: Regression, labels: Float64Array): Float64Array {
  const residuals = labels.map((label, row) => label - outOfFold[row]);
  if (family === 'boosted') return centred(residuals).sort();
  const spread = Math.sqrt(mean(residuals.map((residual) => residual ** 2)));
  return NORMAL_SCORES.map((score) => spread * score);
}

/** A node without inputs takes the slots of one row of the data. */
function rootMechanism(own: Rows, logLikelihood: number): Mechanism {
  const values = columnOf(own, 0).map((value) => value || 0);
  const sorted = range(own.count).sort((a, b) => values[a] - values[b] || 0);
  return {
    fit: { family: 'data', logLikelihood, baselineLogLikelihood: logLikelihood, pooledCategories: 0 },
    noiseCount: 1,
    draw: (_, noise) =>
      pickRows(
        own,
        noise.cells.map((uniform) => quantileOf(sorted, uniform)),
      ),
    follow: (observed, given) => repeatRow(observed.own, given.count),
  };
}

function fitOf(steps: Step[], baselineLogLikelihood: number): HeldOutFit {
  const laws = steps.flatMap(({ law }) => law ?? []);
  const families = new Set(laws.map(({ family }) => family));
  const densities = laws.flatMap(({ density }) => density ?? []);
  const meanScore = (wanted: Variable['role']): number | undefined => {
    const scores = steps.flatMap(({ variable, law }) => (variable.role === wanted ? (law?.score ?? []) : []));
    return scores.length > 0 ? mean(scores) : undefined;
  };
  return {
    family: families.size > 1 ? 'mixed' : ([...families][0] ?? 'data'),
    ...(densities.length > 0 && { densities }),
    logLikelihood: sum(laws.map(({ logLikelihood }) => logLikelihood)),
    baselineLogLikelihood,
    rSquared: meanScore('number'),
    accuracy: meanScore('category'),
    pooledCategories: sum(steps.map(({ variable }) => variable.pooledCategories)),
  };
}
