import { quantileCuts, sortPresent } from '../../../math/quantiles';
import { mapInTurns } from '../../../math/turns';
import { range, sum, varianceOf } from '../../../math/vectors';
import { quote } from '../../../protocol/words';
import { pickRuns, type Sheet } from '../sheet';
import { tally } from '../statistics';
import type { Subject } from '../subject';

export interface Condition {
  slot: number;
  text(): string;
  holds(value: number): boolean;
}

export type Rule = Condition[];

const MOST_CONDITIONS = 3;
const BEAM = 4;
/** A further condition must raise the score by this factor. */
const LEAST_GROWTH = 1.15;

export function conditionsOf({ fields }: Subject, { columns }: Sheet, slots: number[]): Condition[] {
  return slots.flatMap((slot) => {
    const field = fields[slot];
    const name = quote(field.name);
    const levels = [...tally(columns[slot]).keys()];
    const equal = (level: number): Condition => ({
      slot,
      text: () =>
        `${name} is ${field.isCategory && !Number.isNaN(level) ? quote(field.spell(level)) : field.spell(level)}`,
      holds: (value) => value === level || Object.is(value, level),
    });
    if (field.isCategory || levels.length <= 2) return levels.slice(0, 20).map(equal);
    const cuts =
      levels.length <= 24
        ? levels.filter(Number.isFinite)
        : quantileCuts(sortPresent(columns[slot]), 20).map((cut) => Number(cut.toPrecision(4)));
    return [
      ...levels.filter((level) => levels.length <= 24 || Number.isNaN(level)).map(equal),
      ...cuts.flatMap((cut): Condition[] => [
        { slot, text: () => `${name} ≤ ${cut}`, holds: (value) => value <= cut },
        { slot, text: () => `${name} > ${cut}`, holds: (value) => value > cut },
      ]),
    ];
  });
}

export function placesIn({ columns }: Sheet, rule: Rule, places = range(columns[0].length)): number[] {
  return places.filter((place) => rule.every((condition) => condition.holds(columns[condition.slot][place])));
}

/** Kulldorff's scan score of a slice that holds `loss` of the `total`, where `due` was expected. */
export function scanScore(loss: number, due: number, total: number): number {
  if (loss <= due) return 0;
  return loss * Math.log(loss / due) + ((total - loss) * Math.log((total - loss) / (total - due)) || 0);
}

/** A beam search among `places` for the rule whose losses most exceed those expected. */
export async function searchRule(
  subject: Subject,
  sheet: Sheet,
  conditions: Condition[],
  places: number[],
  losses: Float64Array,
  expected: Float64Array,
): Promise<Rule> {
  const [allLoss, allExpected] = [losses, expected].map((values) =>
    sum(places.map((place) => values[place])),
  );
  const least = Math.max(10, 0.015 * places.length);
  const masks = await mapInTurns(
    conditions,
    subject.checkpoint,
    (condition) =>
      new Uint8Array(sheet.columns[condition.slot].map((value) => Number(condition.holds(value)))),
  );
  const scoreOf = (within: number[], mask: Uint8Array): number => {
    let [count, loss, due] = [0, 0, 0];
    for (const place of within) {
      count += mask[place];
      loss += mask[place] * losses[place];
      due += mask[place] * expected[place];
    }
    due *= allLoss / allExpected;
    return count < least || count > 0.6 * places.length ? 0 : scanScore(loss, due, allLoss);
  };

  // The best of so many conditions gains this much by chance alone.
  const luck =
    (0.5 * Math.log(conditions.length) * varianceOf(pickRuns(losses, places)) * places.length) / allLoss;
  let beam = [{ rule: [] as Rule, within: places, score: 0 }];
  let best = beam[0];
  for (let depth = 0; depth < MOST_CONDITIONS; depth++) {
    const grown = [];
    for (const { rule, within } of beam) {
      const scores = masks.map((mask) => scoreOf(within, mask));
      // One condition for each column, or the beam would fill with neighbouring cuts.
      const bySlot = new Map(
        range(scores.length)
          .sort((a, b) => scores[a] - scores[b])
          .map((at) => [conditions[at].slot, at]),
      );
      for (const at of bySlot.values())
        if (scores[at] > 0)
          grown.push({
            rule: [...rule, conditions[at]],
            within: within.filter((place) => masks[at][place]),
            score: scores[at],
          });
      await subject.checkpoint();
    }
    beam = grown.sort((a, b) => b.score - a.score).slice(0, BEAM);
    if (beam.length > 0 && beam[0].score > Math.max(best.score * LEAST_GROWTH, best.score + luck))
      best = beam[0];
  }
  return best.rule;
}
