import { ownersOf } from '../../../games/players/players';
import { columnOf } from '../../../learn/columns';
import { range } from '../../../math/vectors';
import type { Severity } from '../../../protocol/results/audit';
import { quote } from '../../../protocol/words';
import { matchedTraining } from '../class-mix';
import type { Context } from '../context';
import type { Draft } from '../draft';
import { harmOf } from '../harm/harmful';
import { LINKS } from '../links';
import { predictOrKeep, SHUFFLES } from '../reliance';
import { placesWhere, withSlots } from '../sheet';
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
import { type Effect, effectOf, effectWords, helps, hurts, shiftPlot } from './effect';
import { findSwaps, swapDraft } from './swaps';

/** The most telling description comes first. */
const FOR_NUMBERS = [goneMissing, goneConstant, changedUnit, newSentinel, outOfRange, movedNumbers];
const FOR_CATEGORIES = [goneMissing, goneConstant, newCategories, movedCategories];

export async function findShifts(context: Context): Promise<Draft[]> {
  const changes = new Map<number, Change>();
  const matched = matchedTraining(context);
  for (const slot of range(context.fields.length)) {
    const change = context.identifiers.has(slot) ? undefined : changeOf(context, slot);
    if (change && (change.nature === 'bug' || !matched || changeOf({ ...context, train: matched }, slot)))
      changes.set(slot, change);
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
