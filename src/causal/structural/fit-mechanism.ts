import { columnOf, pickColumns, placeColumns } from '../../learn/columns';
import { mean, range, sum } from '../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import type { FitOptions, HeldOutFit, Mechanism, NodeData } from './mechanism';
import { baselineLogLikelihood, fitRegression, heldOutScore, type Regression } from './regression';
import { type Draw, quantileOf, type Variable, variablesOf } from './variables';

interface Step {
  variable: Variable;
  /** The node's columns that were drawn before, and are inputs here. */
  earlier: number[];
  regression?: Regression;
  draw: Draw;
}

/** Fits a node given its inputs. The features of a group are drawn in turn, each given those before it. */
export async function fitMechanism(data: NodeData, options: FitOptions): Promise<Mechanism> {
  const { own, kinds, inputs } = data;
  const variables = variablesOf(data);
  let baseline = 0;
  for (const { target } of variables)
    if (target) baseline += (await baselineLogLikelihood(target, options)) / own.count;
  if (inputs.rows.width === 0) return rootMechanism(own, baseline);

  const steps: Step[] = [];
  for (const variable of variables) {
    const drawnBefore = new Set(steps.flatMap((step) => step.variable.columns));
    const earlier = [...drawnBefore].filter((column) => !variable.columns.includes(column));
    const rows = pickRows(beside(inputs.rows, own, earlier), variable.rows);
    const categorical = [...inputs.categorical, ...earlier.map((column) => kinds[column] === 'category')];
    const regression =
      variable.target && (await fitRegression({ rows, categorical }, variable.target, options));
    steps.push({ variable, earlier, regression, draw: variable.drawing(regression) });
  }
  return {
    fit: fitOf(steps, own.count, baseline),
    noiseCount: steps.length,
    draw: (given, noise) => {
      const drawn = emptyRows(given.count, own.width);
      steps.forEach(({ earlier, draw }, step) =>
        draw(beside(given, drawn, earlier), columnOf(noise, step), drawn),
      );
      return drawn;
    },
    follow: (observed, given) => {
      const moved = pickRows(observed.own, new Int32Array(given.count));
      for (const { variable, earlier, regression } of steps) {
        if (!regression) continue;
        const before = { ...observed, inputs: beside(observed.inputs, observed.own, earlier) };
        variable.following(regression)(before, beside(given, moved, earlier), moved);
      }
      return moved;
    },
  };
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
    follow: (observed, given) => pickRows(observed.own, new Int32Array(given.count)),
  };
}

function fitOf(steps: Step[], rowCount: number, baselineLogLikelihood: number): HeldOutFit {
  const regressions = steps.flatMap(({ regression }) => regression ?? []);
  const families = new Set(regressions.map(({ family }) => family));
  const meanScore = (wanted: Variable['role']): number | undefined => {
    const scores = steps.flatMap(({ variable: { role, target }, regression }) =>
      role === wanted && regression && target ? heldOutScore(regression, target) : [],
    );
    return scores.length > 0 ? mean(scores) : undefined;
  };
  return {
    family: families.size > 1 ? 'mixed' : ([...families][0] ?? 'data'),
    logLikelihood: sum(regressions.map(({ logLikelihoods }) => sum(logLikelihoods))) / rowCount,
    baselineLogLikelihood,
    rSquared: meanScore('number'),
    accuracy: meanScore('category'),
    pooledCategories: sum(steps.map(({ variable }) => variable.pooledCategories)),
  };
}

/** `rows`, followed by some columns of `others`. */
function beside(rows: Rows, others: Rows, columns: number[]): Rows {
  if (columns.length === 0) return rows;
  const joined = emptyRows(rows.count, rows.width + columns.length);
  placeColumns(rows, joined, range(rows.width));
  placeColumns(pickColumns(others, columns), joined, range(joined.width).slice(rows.width));
  return joined;
}
