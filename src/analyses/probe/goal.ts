import { parseNumber } from '../../data/columns/cells';
import { quantile, sortPresent } from '../../math/quantiles';
import { Random } from '../../math/random';
import { indexOfLargest } from '../../math/vectors';
import { logOdds } from '../../models/links';
import { InputError } from '../../protocol/errors';
import { DEFAULTS, type Options } from '../../protocol/options/options';
import type { Goal } from '../../protocol/results/probe';
import { quote } from '../../protocol/words';
import { chooseOutput } from '../setup/quantity';
import type { Setup } from '../setup/setup';

const MEDIAN_ROWS = 2000;

interface Aim {
  goal: Goal;
  /** The output that the goal is about. */
  output: number;
  /** How far one row's outputs are from the goal. Zero or less reaches it. */
  shortfall: (outputs: Float64Array) => number;
}

/** The goal that the options set for a row, whose outputs are `own`. */
export async function aimFor({ model, data }: Setup, own: Float64Array, options: Options): Promise<Aim> {
  const { goal: wanted, decisionThreshold: threshold, seed = DEFAULTS.seed } = options;
  if (model.task === 'classification') {
    if (wanted === undefined && threshold === undefined) {
      const decision = indexOfLargest(own);
      if (own.length > 2) return deciding(decision, 'down');
      // Of two classes, the probability shown is that of the one explained elsewhere.
      const output = chooseOutput(model, options.class);
      return deciding(output, output === decision ? 'down' : 'up');
    }
    const output = chooseOutput(model, wanted ?? options.class);
    if (threshold === undefined) return deciding(output, 'up');
    return crossing(output, threshold, wanted !== undefined || own[output] < threshold, logOdds);
  }

  if (threshold !== undefined)
    throw new InputError(
      `${model.name} is a regression, so it has no decision threshold. Give a goal instead.`,
    );
  const output = chooseOutput(model, options.class);
  let value = parseNumber(wanted ?? '');
  if (wanted === undefined) {
    const outputs = await model.predict(data.rows(new Random(seed).sample(data.table.rowCount, MEDIAN_ROWS)));
    const median = quantile(sortPresent(outputs.filter((_, at) => at % own.length === output)), 0.5);
    value = Number(median.toPrecision(4));
  }
  if (value === undefined || !Number.isFinite(value))
    throw new InputError(
      `${model.name} is a regression, so its goal cannot be ${quote(wanted ?? '')}. Give a number.`,
    );
  return crossing(output, value, own[output] < value, (prediction) => prediction);
}

/** Log-odds still tell a step towards the goal from a step away where probabilities are all but 0 or 1. */
function deciding(output: number, direction: Goal['direction']): Aim {
  const shortfall = (outputs: Float64Array): number => {
    const rival = outputs.reduce(
      (most, chance, other) => (other === output ? most : Math.max(most, chance)),
      0,
    );
    const lead = logOdds(outputs[output]) - logOdds(rival);
    const isReached = (indexOfLargest(outputs) === output) === (direction === 'up');
    return isReached ? -Math.abs(lead) : Math.abs(lead) || Number.MIN_VALUE;
  };
  return { goal: { direction }, output, shortfall };
}

function crossing(output: number, value: number, isUp: boolean, stretch: (value: number) => number): Aim {
  const shortfall = (outputs: Float64Array): number => {
    const gap = Math.abs(stretch(value) - stretch(outputs[output]));
    return (isUp ? outputs[output] >= value : outputs[output] <= value) ? -gap : gap || Number.MIN_VALUE;
  };
  return { goal: { direction: isUp ? 'up' : 'down', value }, output, shortfall };
}
