import { addScaled, dot } from './vectors';

/** Returns the function's value at `point`, and writes its gradient there. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number | Promise<number>;

const MEMORY = 8;
const MOST_STEPS = 300;
const MOST_HALVINGS = 40;
/** A step that lowers the value by less than this share of it is the last. */
const TOLERANCE = 1e-7;

interface Move {
  shift: Float64Array;
  /** The change in the gradient, and its product with the shift. */
  turn: Float64Array;
  curvature: number;
}

/** Minimises a smooth convex function by L-BFGS, from zero. `scales` guesses the inverse Hessian's diagonal. */
export async function minimise(objective: Objective, scales: Float64Array): Promise<Float64Array> {
  let point = new Float64Array(scales.length);
  let gradient = new Float64Array(scales.length);
  let value = await objective(point, gradient);
  const moves: Move[] = [];
  for (let step = 0; step < MOST_STEPS; step++) {
    const uphill = newtonStep(gradient, moves, scales);
    const slope = dot(uphill, gradient);
    const [next, nextGradient] = [new Float64Array(scales.length), new Float64Array(scales.length)];
    let nextValue = Infinity;
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      next.set(point);
      addScaled(next, uphill, -(0.5 ** halvings));
      nextValue = await objective(next, nextGradient);
      if (nextValue <= value - 1e-4 * 0.5 ** halvings * slope) break;
    }
    if (!(nextValue < value)) break;
    if (value - nextValue < TOLERANCE * Math.abs(value)) return next;
    const shift = next.map((coordinate, at) => coordinate - point[at]);
    const turn = nextGradient.map((component, at) => component - gradient[at]);
    const curvature = dot(shift, turn);
    if (curvature > 0 && moves.push({ shift, turn, curvature }) > MEMORY) moves.shift();
    [point, gradient, value] = [next, nextGradient, nextValue];
  }
  return point;
}

/** The gradient times the inverse Hessian that the recent moves imply (Nocedal's two loops). */
function newtonStep(gradient: Float64Array, moves: Move[], scales: Float64Array): Float64Array {
  const step = gradient.slice();
  const shares = moves.toReversed().map(({ shift, turn, curvature }) => {
    const share = dot(shift, step) / curvature;
    addScaled(step, turn, -share);
    return share;
  });
  const last = moves.at(-1);
  const size = last
    ? last.curvature /
      dot(
        last.turn,
        last.turn.map((turn, at) => turn * scales[at]),
      )
    : 1;
  for (let at = 0; at < step.length; at++) step[at] *= size * scales[at];
  moves.forEach(({ shift, turn, curvature }, index) => {
    addScaled(step, shift, shares[moves.length - 1 - index] - dot(turn, step) / curvature);
  });
  return step;
}
