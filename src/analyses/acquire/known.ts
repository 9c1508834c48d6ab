import type { Player } from '../../games/players/players';
import type { Entry } from '../../protocol/results/acquire';
import { InputError } from '../../protocol/errors';
import type { FeatureValue } from '../../protocol/results/probe';
import { valueText } from '../../protocol/wording/probe';
import { listOf, quote } from '../../protocol/words';
import { featureText } from '../setup/feature-values';
import { type Dial, findDial } from '../probe/dials';
import { editedRow, readEdit } from '../probe/edits';
import type { Setup } from '../setup/setup';
import type { Case } from './advice';

export interface Reading extends Case {
  /** Those before the first that cannot be used. */
  entries: Entry[];
  problem?: string;
  /** About values that the data holds nothing like. */
  notes: string[];
}

/** What has to be filled in for a feature: one field, or several for a group. */
export const fieldsOf = (dials: Dial[], { slots }: Player): Dial[] =>
  dials.filter((dial) => dial.slots.some((slot) => slots.includes(slot)));

/** A case from typed values, and from those of row `row` that are revealed. */
export function readEntries(setup: Setup, dials: Dial[], row: number, entries: Entry[]): Reading {
  const path: number[] = [];
  const texts: string[] = [];
  const notes: string[] = [];
  let values = new Map<Dial, FeatureValue>();
  let problem: string | undefined;
  for (const { feature, texts: typed } of entries) {
    const index = setup.players.findIndex(({ name }) => name === feature);
    if (index < 0 || path.includes(index)) break;
    const player = setup.players[index];
    const read = new Map<Dial, FeatureValue>();
    for (const [at, dial] of typed ? fieldsOf(dials, player).entries() : []) {
      const reading = readEdit(setup, dial, typed?.[at] ?? '');
      if ('problem' in reading) problem ??= `${quote(dial.name)}: ${reading.problem}`;
      else {
        read.set(dial, reading.value);
        if (reading.note) notes.push(`${quote(dial.name)}: ${reading.note}`);
      }
    }
    if (problem) break;
    values = new Map([...values, ...read]);
    path.push(index);
    texts.push(typed ? [...read.values()].map(valueText).join(', ') : featureText(setup, player, row));
  }
  const cells = editedRow(setup, row, values).rows([0]);
  return { row: cells, path, texts, entries: entries.slice(0, path.length), problem, notes };
}

/** A new case, from values by the names of their columns. */
export function readKnown(setup: Setup, dials: Dial[], known: Record<string, string>): Reading {
  const given = new Map(Object.entries(known).map(([name, text]) => [findDial(dials, name, setup), text]));
  const players = [...given.keys()].flatMap((dial) =>
    setup.players.filter((player) => fieldsOf([dial], player).length > 0),
  );
  const entries = [...new Set(players)].map((player) => {
    const fields = fieldsOf(dials, player);
    const lacking = fields.filter((dial) => !given.has(dial)).map(({ name }) => name);
    if (lacking.length > 0)
      throw new InputError(
        `The group ${quote(player.name)} is measured as one. Give ${listOf(lacking)} too.`,
      );
    return { feature: player.name, texts: fields.map((dial) => given.get(dial)!) };
  });
  const reading = readEntries(setup, dials, 0, entries);
  if (reading.problem) throw new InputError(`Cannot use the known value of ${reading.problem}`);
  return reading;
}
