import { interactionsOf } from '../../../estimators/harsanyi/fields';
import { mean } from '../../../math/vectors';
import type { HarsanyiResult } from '../../../protocol/results/harsanyi';
import { summariseInquiry } from '../../explain/result';
import type { Job } from '../../job';
import { namesOf } from './players';
import type { Harsanyi } from './stand-in';

/** What a network relies on over some rows. */
export async function survey(harsanyi: Harsanyi, rows: number[], job: Job): Promise<HarsanyiResult> {
  const { inquiry, trained, fields } = harsanyi;
  const { setup, background } = inquiry.question;
  const totals = new Map<string, { features: string[]; strength: number }>();
  for await (const { effects } of harsanyi.read(rows, job)) {
    for (const { players, value } of interactionsOf(effects, fields)) {
      const total = totals.get(players.join()) ?? { features: namesOf(setup, players), strength: 0 };
      total.strength += Math.abs(value) / rows.length;
      totals.set(players.join(), total);
    }
  }
  const { activity, modelRows } = trained.details;
  const units = fields.length / activity.length;
  const sizes = trained.details.fields.map(({ length }) => length);
  const summary = summariseInquiry(inquiry);
  return {
    analysis: 'train harsanyinet',
    ...summary,
    warnings: [...summary.warnings, ...harsanyi.warnings],
    standIns: [harsanyi.standIn],
    trainedOn: inquiry.options.trainOn ?? 'model',
    modelRows: background.count + modelRows,
    blocks: activity.map((share, block) => ({
      units,
      activity: share,
      fieldSize: mean(sizes.slice(block * units, (block + 1) * units)),
    })),
    rowCount: rows.length,
    interactions: [...totals.values()].sort((a, b) => b.strength - a.strength),
    training: trained.trainings[0],
  };
}
