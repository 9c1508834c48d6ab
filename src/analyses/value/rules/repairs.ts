import type { Votes } from '../../../estimators/rules/votes';
import { difference, measureOf } from '../../../math/metrics';
import { INTERVAL_WIDTH } from '../../../protocol/wording/describe';
import type { Measure } from '../../../protocol/results/measure';
import type { Plot } from '../../../protocol/results/plot';
import type { RepairName, Repairs } from '../../../protocol/results/rule-values';
import { countOf, listOf, percent } from '../../../protocol/words';
import { mute } from './muting';
import type { Outcome } from './pipeline';
import { prune, type Workshop } from './pruning';

/** Prunes and mutes on the validation rows, and scores both on the test rows beside the control. */
export async function repair(
  workshop: Workshop,
): Promise<{ repairs: Repairs; plots: Plot[]; votes: Record<RepairName, Votes> }> {
  const { labelling, pipeline, unchanged } = workshop;
  const pruning = await prune(workshop);
  const muting = await mute(workshop);
  const scored = ({ test }: Outcome): Repairs['validationOnly'] => ({
    ...measureOf(test),
    gain: measureOf(difference(test, unchanged.test)),
  });
  const mutedCount = labelling.votes.cells.filter((vote, at) => vote !== muting.votes.cells[at]).length;
  const repairs = {
    unchanged: measureOf(unchanged.test),
    pruned: { ...scored(pruning.outcome), dropped: pruning.dropped },
    muted: { ...scored(muting.outcome), votes: mutedCount, threshold: muting.threshold },
    validationOnly: scored(await pipeline.fitValidation()),
  };
  return {
    repairs,
    plots: [repairPlot(repairs), ...(labelling.rules.length > 1 ? [pruning.plot] : [])],
    votes: { unchanged: labelling.votes, pruned: pruning.votes, muted: muting.votes },
  };
}

function repairPlot({ unchanged, pruned, muted, validationOnly }: Repairs): Plot {
  const reach = ({ standardError }: Measure): number => INTERVAL_WIDTH * standardError;
  const effect = ({ value, gain }: Repairs['validationOnly']): string =>
    `gives ${percent(value)}${Math.abs(gain.value) > reach(gain) ? '' : ', which is no clear change'}.`;
  const isControlBest = validationOnly.value >= Math.max(pruned.value, muted.value);
  const gains = [pruned.gain, muted.gain, validationOnly.gain];
  return {
    name: 'repairs',
    title: 'Pruning rules and muting votes',
    finding: [
      `With all votes, test accuracy is ${percent(unchanged.value)}.`,
      pruned.dropped.length > 0
        ? `Pruning ${listOf(pruned.dropped, 4)} ${effect(pruned)}`
        : 'It is best to prune no rule.',
      muted.votes > 0
        ? `Muting ${countOf(muted.votes, 'vote')} ${effect(muted)}`
        : 'It is best to mute no vote.',
      `Learning from the validation rows alone gives ${percent(validationOnly.value)}${isControlBest ? ', so no repair beats using those labels directly' : ''}.`,
    ].join(' '),
    axes: ['Change', 'gain in test accuracy'],
    entries: ['Pruned', 'Muted', 'Validation only'],
    series: [
      { name: 'Gain over all votes', values: gains.map(({ value }) => value), reaches: gains.map(reach) },
    ],
  };
}
