import { INTERVAL_WIDTH, numberFormat } from './describe';
import { descending } from '../results/ranks';
import {
  harmfulPlayers,
  type Nearness,
  type PlayerValues,
  type RuleValuesResult,
  type ScoredRow,
  type Trace,
} from '../results/rule-values';
import { alignedPercent, countOf, listOf, quote } from '../words';

/** Values of rules and clients in words, the same in a terminal and in a view. */

export function valueFormat({ values }: Pick<PlayerValues, 'values'>): ReturnType<typeof numberFormat> {
  return numberFormat(values.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
}

export function describeStanding(result: PlayerValues, noun: string): string {
  const { players, values } = result;
  const order = descending(values);
  const [best, last] = [order[0], order[order.length - 1]];
  const harmful = harmfulPlayers(result);
  const harm =
    harmful.length > 0
      ? `${harmful.length} of ${countOf(players.length, noun)} clearly ${harmful.length === 1 ? 'hurts' : 'hurt'}: ${listOf(harmful, 6)}.`
      : `No ${noun} clearly hurts${values[last] < values[best] ? `; ${quote(players[last])} is worth least` : ''}.`;
  return values[best] > Math.max(0, values[last]) ? `${harm} ${quote(players[best])} helps most.` : harm;
}

export function describeNearness({ neighbours, distance, weighted }: Nearness): string {
  return `${countOf(neighbours, 'neighbour')}, ${distance}${weighted ? ', weighted' : ''}`;
}

export function describeTrace({ row, label, prediction, values }: Trace, players: string[]): string {
  const against = descending(values)
    .reverse()
    .filter((rule) => values[rule] < -1e-12)
    .map((rule) => players[rule]);
  const blame =
    against.length > 0
      ? `${listOf(against, 3)} ${against.length === 1 ? 'pulls' : 'pull'} it away from its label.`
      : 'No rule pulls it away from its label.';
  return `Validation row ${row} is ${quote(label)} and is predicted as ${quote(prediction)}. ${blame}`;
}

export const RULE_COLUMNS = ['Rule', 'Value', '±', 'Credit', 'Accuracy', 'Coverage', 'Overlap', 'Conflict'];

/** One row for each rule, the best first, under `RULE_COLUMNS`. */
export function ruleRows(result: RuleValuesResult): string[][] {
  const { players, values, standardErrors, credit } = result;
  const { accuracy, coverage, overlap, conflict } = result.statistics;
  const format = valueFormat(result);
  return descending(values).map((rule) => [
    players[rule],
    format(values[rule]),
    format(INTERVAL_WIDTH * standardErrors[rule]),
    ...[credit, accuracy, coverage, overlap, conflict]
      .map((shares) => shares[rule])
      .map((share) => (share === null ? '' : alignedPercent(share))),
  ]);
}

export const SETTING_COLUMNS = ['Setting', 'Proxy accuracy', 'Rank correlation'];

export function settingRows({ settings = [] }: RuleValuesResult): string[][] {
  return settings.map((setting) => [
    describeNearness(setting),
    alignedPercent(setting.accuracy),
    setting.agreement.toFixed(2),
  ]);
}

/** A row's votes, such as `lf3 → spam`, the most harmful first. */
export function votesOf({ scores, votes }: ScoredRow, players: string[]): { text: string; score: number }[] {
  return descending(scores)
    .reverse()
    .flatMap((rule) =>
      votes[rule] === null ? [] : { text: `${players[rule]} → ${votes[rule]}`, score: scores[rule] },
    );
}

export function describeEvidence({ worstRows, noEvidence }: RuleValuesResult): string {
  const harm = worstRows.length > 0 ? '' : "No row's votes do harm together. ";
  return `${harm}There is no evidence on ${alignedPercent(noEvidence)} of the votes, whose rows are near no validation row.`;
}
