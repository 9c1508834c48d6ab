import { meaningOf } from '../../../data/columns/cells';
import { sum } from '../../../math/vectors';
import { listOf, quote } from '../../../protocol/words';
import { criticalScore, shareOf, shareScore, tally } from '../statistics';
import type { Field } from '../subject';
import { roughPercent } from '../wording';
import { type Change, type Comparison, present, redrawing } from './change';

const bare = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const RESPELL = 'Spell the categories as in training.';
const NEW_CATEGORY = 'Map them to categories that the model knows, or train again with them.';
/** Spelling a level means a search through the column. */
const MOST_LEVELS = 200;

export function newCategories({ field, before, after, tests }: Comparison): Change | undefined {
  const [old, now] = [tally(present(before)), tally(present(after))];
  const fresh = [...now.keys()].filter((level) => !old.has(level));
  const isFresh = (value: number): boolean => !Number.isNaN(value) && !old.has(value);
  const share = shareOf(after, isFresh);
  // Good and Turing: unseen categories turn up about as often as those that were seen once.
  const usual = [...old.values()].filter((count) => count === 1).length / before.length;
  if (share - usual < 0.005 || shareScore(share, after.length, usual, before.length) < criticalScore(tests))
    return undefined;

  const spelt = new Map(
    [...old.keys()].slice(0, MOST_LEVELS).map((level) => [bare(field.spell(level)), level]),
  );
  const gone = [...old]
    .filter(([level, count]) => !now.has(level) && (count / before.length) * after.length >= 5)
    .map(([level]) => level);
  const twins = new Map<number, number>();
  for (const level of fresh.slice(0, MOST_LEVELS)) {
    const count = now.get(level) ?? 0;
    const isAsCommon = (other: number): boolean =>
      Math.abs(
        shareScore(count / after.length, after.length, (old.get(other) ?? 0) / before.length, before.length),
      ) < 3;
    const twin =
      spelt.get(bare(field.spell(level))) ??
      gone.find((other) => isAsCommon(other) && ![...twins.values()].includes(other));
    if (twin !== undefined) twins.set(level, twin);
  }
  const redraw = redrawing(present(before), isFresh);
  if (sum([...twins.keys()].map((level) => now.get(level) ?? 0)) < (share * after.length) / 2) {
    const names = fresh.slice(0, MOST_LEVELS).map((level) => field.spell(level));
    return {
      claim: `has new categories in ${roughPercent(share)} of rows: ${listOf(names, 4)}`,
      remedy: NEW_CATEGORY,
      nature: 'odd',
      ...redraw,
    };
  }
  const pairs = [...twins]
    .slice(0, 3)
    .map(([level, twin]) => `${quote(field.spell(level))} for ${quote(field.spell(twin))}`);
  return {
    claim: `has re-spelled categories in ${roughPercent(share)} of rows: ${pairs.join(', ')}`,
    remedy: RESPELL,
    nature: 'bug',
    isReversible: true,
    affects: isFresh,
    repair: (value, random) => twins.get(value) ?? redraw.repair(value, random),
  };
}

/** Without training data, the model's own encoder says which categories it was trained on. */
export function unknownCategories(field: Field, values: Float64Array, known: string[]): Change | undefined {
  const levels = [...tally(present(values)).keys()].slice(0, MOST_LEVELS);
  const meanings = new Set(known.map(meaningOf));
  const unknown = new Set(levels.filter((level) => !meanings.has(meaningOf(field.spell(level)))));
  const share = shareOf(values, (value) => unknown.has(value));
  if (share < 0.02 || known.length > values.length / 5) return undefined;
  const names = [...unknown].map((level) => field.spell(level));
  const twin = known.find((text) => bare(text) === bare(names[0]));
  return {
    claim: `has categories that the model does not know in ${roughPercent(share)} of rows: ${listOf(names, 4)}${twin === undefined ? '' : `. The first is a re-spelled ${quote(twin)}`}`,
    remedy: twin === undefined ? NEW_CATEGORY : RESPELL,
    nature: twin === undefined ? 'odd' : 'bug',
    ...redrawing(
      present(values).filter((value) => !unknown.has(value)),
      (value) => unknown.has(value),
    ),
  };
}

export function movedCategories({ field, before, after, tests }: Comparison): Change | undefined {
  const [old, now] = [tally(before), tally(after)];
  const levels = [...now].map(([level, count]) => ({
    level,
    is: count / after.length,
    was: (old.get(level) ?? 0) / before.length,
  }));
  const { level, is, was } = levels.reduce((a, b) => (b.is - b.was > a.is - a.was ? b : a));
  if (
    is - was < 0.1 ||
    shareScore(is, after.length, was, before.length) < criticalScore(tests * levels.length)
  )
    return undefined;
  const kept = new Map(levels.map((own) => [own.level, own.was / own.is]));
  const usual = present(before);
  return {
    claim: `has moved: ${roughPercent(is)} of rows are ${quote(field.spell(level))}, against ${roughPercent(was)} in training`,
    remedy: 'Check that it is coded as in training. If the world has changed, train again on recent rows.',
    nature: 'drift',
    repair: (value, random) =>
      usual.length === 0 || random.next() < (kept.get(value) ?? 1)
        ? value
        : usual[random.below(usual.length)],
  };
}
