import { type ShapleyImportance, shapleyImportance } from '../../../estimators/warm-start/shapley';
import { Random } from '../../../math/random';
import { sum } from '../../../math/vectors';
import type { Measured } from '../../../protocol/importance';
import { DEFAULTS } from '../../../protocol/options';
import { WARM_START_DEFAULTS } from '../../../protocol/warm-start-options';
import { countOf, quote } from '../../../protocol/words';
import type { RowLimit } from '../examples';
import type { Assignment } from '../method';
import { clearlyPositive, intervalText, numberText, worseningOf } from '../wording';
import { Starter } from './starter';
import { prepareTrial } from './trial';
import { REFIT_WORK } from './warm-start';

/** About how many refits each feature takes. */
const FITS_PER_PLAYER = 20;

export async function measureShapley(assignment: Assignment): Promise<Measured> {
  const { study, job, offer } = assignment;
  const { seed = DEFAULTS.seed, refit = WARM_START_DEFAULTS.refit } = study.options;
  const limit: RowLimit = ({ playerCount, slotCount }) =>
    Math.max(1000, Math.min(20_000, REFIT_WORK[refit] / FITS_PER_PLAYER / playerCount / slotCount));
  const trial = await prepareTrial(assignment, limit);
  const { examples, tested } = trial;
  const { players, model } = examples;
  const starter = await Starter.start(trial, assignment);

  const measured = ({ values, standardErrors, orders, fits, converged }: ShapleyImportance): Measured => {
    const [first] = clearlyPositive({ values, standardErrors });
    return {
      method: 'warm-start-shapley',
      title: 'Warm-start Shapley',
      unit: `share of the ${worseningOf(examples)}`.replace(/(, in nats)?$/, ' without any feature$1'),
      values,
      standardErrors,
      features: players.map(({ name }) => name),
      beside: [],
      findings: [
        first === undefined
          ? 'No feature improves the predictions by more than chance.'
          : `Together the features are worth ${numberText(sum(values))}, of which ${quote(players[first].name)} brings the most, ${intervalText(values[first], standardErrors[first])}. Features that copy each other share their worth.`,
        ...starter.findings(),
      ],
      facts: {
        ...starter.facts(),
        Coalitions:
          orders > 0
            ? `${countOf(fits, 'coalition')} refitted, along ${orders} random orders.`
            : `All ${fits} are refitted.`,
        Intervals: `They cover the test rows${orders > 0 ? ' and the orders' : ''}, and not the error of the refits.`,
      },
      plots: [],
      warnings: starter.warnings(),
      converged: converged && starter.converged,
      rowsUsed: tested.length,
      modelRows: model?.sent ?? 0,
      details: { orders, fits },
    };
  };
  const estimate = await shapleyImportance({
    playerCount: players.length,
    async loss(kept) {
      const removed = players.flatMap(({ slots }, player) => (kept.includes(player) ? [] : slots));
      return (removed.length > 0 ? await starter.remove(removed) : starter.control).refitted;
    },
    random: new Random(seed),
    progress: job.progress,
    report: (interim) => offer(() => measured(interim())),
  });
  const result = measured(estimate);
  if (!estimate.converged)
    result.warnings.push(`After ${estimate.orders} orders, their choice still widens the intervals.`);
  return result;
}
