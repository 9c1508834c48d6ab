import { ownersOf } from '../../games/players';
import { columnOf } from '../../learn/columns';
import { sortPresent } from '../../math/quantiles';
import { range } from '../../math/vectors';
import type { Severity } from '../../protocol/audit';
import type { Plot } from '../../protocol/plot';
import { listOf, quote } from '../../protocol/words';
import type { Change, Comparison } from './change';
import { movedCategories, newCategories, unknownCategories } from './change-categories';
import {
  changedUnit,
  goneConstant,
  goneMissing,
  loneSentinel,
  movedNumbers,
  newSentinel,
  outOfRange,
} from './change-numbers';
import type { Context } from './context';
import { type Draft, LINKS, lossName, percent } from './draft';
import { harmOf } from './harmful';
import { namedBins } from './leak-plot';
import { averaged, distance, predictOrKeep, SHUFFLES, spreadOf } from './reliance';
import { lossesOf, placesWhere, withSlots } from './sheet';
import { chanceGap, criticalScore, type Gain, gainOf, largestGap } from './statistics';

/** The most telling description comes first. */
const FOR_NUMBERS = [goneMissing, goneConstant, changedUnit, newSentinel, outOfRange, movedNumbers];
const FOR_CATEGORIES = [goneMissing, goneConstant, newCategories, movedCategories];

interface Effect {
  /** How far a repair moves predictions, as a share of their spread in training. */
  moved: number;
  gain?: Gain;
}

export async function findShifts(context: Context): Promise<Draft[]> {
  const changes = new Map<number, Change>();
  for (const slot of range(context.fields.length)) {
    const change = context.identifiers.has(slot) ? undefined : changeOf(context, slot);
    if (change) changes.set(slot, change);
    await context.checkpoint();
  }
  const drafts: Draft[] = [];
  for (const cycle of findSwaps(context, [...changes.keys()])) {
    const draft = await swapDraft(context, cycle);
    if (!draft) continue;
    drafts.push(draft);
    for (const slot of cycle) changes.delete(slot);
  }
  for (const [slot, change] of changes) drafts.push(...(await changeDraft(context, slot, change)));
  return drafts;
}

function changeOf({ fields, data, train, setup }: Context, slot: number): Change | undefined {
  const [field, after] = [fields[slot], data.columns[slot]];
  if (!train) {
    const known = setup.slots[slot].categories?.known;
    return known
      ? unknownCategories(field, after, known)
      : field.isCategory
        ? undefined
        : loneSentinel(after);
  }
  const comparison: Comparison = { field, before: train.columns[slot], after, tests: fields.length };
  for (const describe of field.isCategory ? FOR_CATEGORIES : FOR_NUMBERS) {
    const change = describe(comparison);
    if (change) return change;
  }
  return undefined;
}

/** Rings of changed columns in which each holds what the next one held in training. */
function findSwaps({ data, train, setup: { slots } }: Context, changed: number[]): number[][] {
  if (!train) return [];
  const [old, now] = [train, data].map(
    ({ columns }) => new Map(changed.map((slot) => [slot, sortPresent(columns[slot])])),
  );
  const pairs = [...now].flatMap(([slot, after]) =>
    [...old]
      .filter(
        ([home, before]) =>
          slots[home].input.type === slots[slot].input.type && before.length * after.length > 0,
      )
      .map(([home, before]) => ({
        slot,
        home,
        gap: largestGap(before, after),
        chance: chanceGap(before, after, 1),
      })),
  );
  const homes = new Map<number, number>();
  for (const { slot, home, gap, chance } of pairs.sort((a, b) => a.gap - b.gap))
    if (gap < Math.max(0.1, chance) && !homes.has(slot) && ![...homes.values()].includes(home))
      homes.set(slot, home);
  return [...homes.keys()].flatMap((first) => {
    const cycle = [first];
    let next = homes.get(first);
    for (; next !== undefined && next > first; next = homes.get(next)) cycle.push(next);
    return next === first && cycle.length > 1 ? [cycle] : [];
  });
}

function effectOf({ reliance: { sheet }, train, labelled }: Context, runs: Float64Array[]): Effect {
  const repaired = averaged(runs);
  const spread = spreadOf(train ?? { ...sheet, predictions: repaired }) || spreadOf(sheet);
  return {
    moved: distance(repaired, sheet.predictions) / spread || 0,
    gain: labelled.data && gainOf(lossesOf(sheet), lossesOf(sheet, repaired)),
  };
}

const helps = ({ gain }: Effect, tests: number): boolean =>
  !!gain && gain.share >= 0.02 && gain.score > criticalScore(tests);
const hurts = ({ gain }: Effect): boolean => !!gain && gain.score < -2;

function effectWords(context: Context, effect: Effect): string {
  const size = effect.moved > 2 ? `${Math.round(effect.moved)} times` : `${percent(effect.moved)} of`;
  const loss =
    effect.gain && helps(effect, 1)
      ? ` and lowers the ${lossName(context)} by ${percent(effect.gain.share)}`
      : '';
  return `Undoing that moves predictions by ${size} their spread${loss}.`;
}

async function swapDraft(context: Context, cycle: number[]): Promise<Draft | undefined> {
  const { sheet } = context.reliance;
  const homes = cycle.map((_, at) => cycle[(at + 1) % cycle.length]);
  if (cycle.some((slot) => context.setup.slots[slot].categories?.isStrict)) return undefined;
  const rows = withSlots(
    sheet,
    cycle.map((slot, at) => [homes[at], columnOf(sheet.inputs, slot)]),
  );
  const effect = effectOf(context, [await predictOrKeep(context, sheet, rows)]);
  if (hurts(effect)) return undefined;
  const columns = cycle.map((slot) => context.fields[slot].name);
  return {
    kind: 'shift',
    stage: 'shift',
    severity: effect.moved >= 0.1 ? 'error' : effect.moved >= 0.02 ? 'warning' : 'info',
    size: effect.moved,
    gain: effect.gain?.share,
    columns,
    message: `${listOf(columns, 8)} seem to be swapped: each holds what ${cycle.length > 2 ? 'the next' : 'the other'} held in training. ${effectWords(context, effect)}`,
    remedy: 'Put the values back under their own headers.',
    evidence: shiftPlot(context, cycle[0]),
    link: LINKS.drift(context, columns[0]),
  };
}

async function changeDraft(context: Context, slot: number, change: Change): Promise<Draft[]> {
  const { fields, data, train, setup, reliance } = context;
  const { sheet } = reliance;
  const random = context.random(`repair ${slot}`);
  const isWhole = setup.slots[slot].input.type !== 'number';
  const runs = [];
  for (let run = 0; run < (change.isReversible ? 1 : SHUFFLES); run++) {
    const values = columnOf(sheet.inputs, slot).map((cell, place) => {
      const repaired = change.repair(sheet.columns[slot][place], random);
      return Number.isNaN(repaired) ? cell : isWhole ? Math.round(repaired) : repaired;
    });
    runs.push(await predictOrKeep(context, sheet, withSlots(sheet, [[slot, values]])));
  }
  const effect = effectOf(context, runs);
  const { affects } = change;
  const places = affects ? placesWhere(data, (place) => affects(data.columns[slot][place])) : [];
  // With no known category left to put in its place, the effect cannot be measured.
  const isLost = !train && places.length > 0.5 * data.rows.length && change.nature !== 'drift';
  if (!isLost && effect.moved < 0.02) return [];
  const severity = isLost
    ? change.nature === 'bug'
      ? 'error'
      : 'warning'
    : severityOf(context, slot, change, effect);
  if (!train && severity === 'info' && change.nature === 'drift' && hurts(effect)) return [];
  const { name } = fields[slot];
  return [
    {
      kind: 'shift',
      stage: 'shift',
      severity,
      size: isLost ? 1 : effect.moved,
      gain: effect.gain?.share,
      columns: [name],
      rows: places,
      message: `${quote(name)} ${change.claim}.${isLost ? '' : ` ${effectWords(context, effect)}`}`,
      remedy: change.remedy,
      evidence: shiftPlot(context, slot),
      link: train ? LINKS.drift(context, name) : LINKS.row(context, places[0]),
    },
  ];
}

function severityOf(
  context: Context,
  slot: number,
  { nature, isReversible }: Change,
  effect: Effect,
): Severity {
  const { moved, gain } = effect;
  // The labels show that the model is right to follow the change.
  if (isReversible && hurts(effect)) return 'info';
  const harm = gain && harmOf(context, ownersOf(context.setup.players)[slot]);
  const isHarmful = helps(effect, context.fields.length) || (!!harm && harm.isReal && harm.share >= 0.04);
  if (nature === 'bug') return moved >= 0.08 ? 'error' : 'warning';
  if (nature === 'odd') return isHarmful && moved >= 0.2 ? 'error' : moved >= 0.05 ? 'warning' : 'info';
  return isHarmful || (!gain && context.train && moved >= 0.3) ? 'warning' : 'info';
}

function shiftPlot({ fields, data, train }: Context, slot: number): Plot {
  const sheets = train ? [train, data] : [data];
  const pooled = Float64Array.from(sheets.flatMap(({ columns }) => [...columns[slot]]));
  const bins = namedBins(fields[slot], pooled);
  const trained = train?.rows.length ?? 0;
  return {
    name: 'shift',
    title: `Values of ${fields[slot].name}`,
    finding: train ? 'In training and in the data.' : 'In the data.',
    axes: [fields[slot].name, 'share of rows'],
    entries: bins.map(([name]) => name),
    series: sheets.map(({ file, rows }) => ({
      name: file === 'train' ? 'training' : 'data',
      values: bins.map(
        ([, places]) => places.filter((place) => place < trained === (file === 'train')).length / rows.length,
      ),
    })),
    isShare: true,
  };
}
