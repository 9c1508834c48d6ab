import { ordersOf } from '../../../causal/orders/orders';
import { type ShapleyImportance, shapleyImportance } from '../../../estimators/warm-start/shapley';
import { Random } from '../../../math/random';
import { sum } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { Measured } from '../../../protocol/results/importance';
import { DEFAULTS } from '../../../protocol/options/options';
import { WARM_START_DEFAULTS } from '../../../protocol/options/warm-start';
import { countOf, quote } from '../../../protocol/words';
import { unsettledWarning } from '../../explain/inquiry';
import { graphOver } from '../../graph/features';
import type { RowLimit } from '../examples';
import type { Assignment } from '../method';
import { clearlyPositive, intervalText, numberText, worseningOf } from '../wording';
import { Starter } from './starter';
import { prepareTrial } from './trial';
import { REFIT_WORK } from './warm-start';

/** About how many refits each feature takes. */
const FITS_PER_PLAYER = 20;

export async function measureShapley(assignment: Assignment): Promise<Measured> {
  const { study, loader, job, offer } = assignment;
  const { seed = DEFAULTS.seed, refit = WARM_START_DEFAULTS.refit, asymmetric } = study.options;
  const graph = asymmetric ? await loader.graph(study) : undefined;
  if (asymmetric && !graph)
    throw new InputError(
      'Asymmetric values need a causal graph. Draw one, or give a .dag file with --graph.',
    );
  const limit: RowLimit = ({ playerCount, slotCount }) =>
    Math.max(1000, Math.min(20_000, REFIT_WORK[refit] / FITS_PER_PLAYER / playerCount / slotCount));
  const trial = await prepareTrial(assignment, limit);
  const { examples, tested } = trial;
  const { players, model } = examples;
  const allowed = graph && (await ordersOf(graphOver(graph, players, examples.columns), job.checkpoint));
  const starter = await Starter.start(trial, assignment);

  const measured = ({ values, standardErrors, orders, fits, converged }: ShapleyImportance): Measured => {
    const [first] = clearlyPositive({ values, standardErrors });
    return {
      method: 'warm-start-shapley',
      title: graph ? 'Asymmetric warm-start Shapley' : 'Warm-start Shapley',
      unit: `share of the ${worseningOf(examples)}`.replace(/(, in nats)?$/, ' without any feature$1'),
      values,
      standardErrors,
      features: players.map(({ name }) => name),
      beside: [],
      findings: [
        first === undefined
          ? 'No feature improves the predictions by more than chance.'
          : `Together the features are worth ${numberText(sum(values))}, of which ${quote(players[first].name)} brings the most, ${intervalText(values[first], standardErrors[first])}. ${graph ? 'A cause gets the worth that it shares with its effects.' : 'Features that copy each other share their worth.'}`,
        ...starter.findings(),
      ],
      facts: {
        ...starter.facts(),
        ...(graph && {
          Orders: `Only those in which the causes of ${graph.name} come before their effects.`,
        }),
        Coalitions:
          orders > 0
            ? `${countOf(fits, 'coalition')} refitted, along ${orders} random orders.`
            : `All ${fits} are refitted.`,
        Intervals: `They cover the test rows${orders > 0 ? ' and the orders' : ''}, and not the error of the refits.`,
      },
      plots: [],
      warnings: [...starter.warnings(), ...(graph ? [...graph.warnings, ...unsettledWarning(graph)] : [])],
      converged: converged && starter.converged,
      rowsUsed: tested.length,
      modelRows: model?.sent ?? 0,
      details: { orders, fits, ...(graph && { asymmetric }) },
    };
  };
  const estimate = await shapleyImportance({
    playerCount: players.length,
    async loss(kept) {
      const removed = players.flatMap(({ slots }, player) => (kept.includes(player) ? [] : slots));
      return (removed.length > 0 ? await starter.remove(removed) : starter.control).refitted;
    },
    allowed,
    random: new Random(seed),
    checkpoint: job.checkpoint,
    progress: job.progress,
    report: (interim) => offer(() => measured(interim())),
  });
  const result = measured(estimate);
  if (!estimate.converged)
    result.warnings.push(`After ${estimate.orders} orders, their choice still widens the intervals.`);
  return result;
}
