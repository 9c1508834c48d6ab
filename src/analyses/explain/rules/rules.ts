import type { Savings } from '../../../games/do/do';
import type { Domain, Play, SlotKind } from '../../../games/domain';
import type { Game } from '../../../games/game';
import { marginalGame } from '../../../games/marginal';
import { range } from '../../../math/vectors';
import type { Model } from '../../../models/model';
import type { RowExplanation, GameDetails } from '../../../protocol/results/results';
import type { Question } from '../question';

/** How to make one kind of game for any row. */
export interface Rules {
  makeGame(play: Play): Promise<Game>;
  /** Set if the worths are not in the unit of the model's output. */
  unit?: string;
  /** What was fitted, and how it has served the games made so far. */
  details(): Omit<GameDetails, 'game' | 'asymmetric'>;
  warnings(): string[];
  /** In the do game, the running counts behind `frontierSaving`. */
  savings?: Savings;
  /** Turns the values of a game into those of what is explained, where the two differ. */
  complete?: (explanation: RowExplanation) => RowExplanation;
}

export function marginalRules({ setup, owners, background, backgroundScores }: Question): Rules {
  const inputs = { owners, playerCount: setup.players.length, background, backgroundScores };
  return {
    makeGame: ({ score, row }) => marginalGame({ ...inputs, score }, row),
    details: () => ({}),
    warnings: () => [],
  };
}

/** The background as something to learn from. A column of whole numbers gets whole draws; of two, only those. */
export function domainOf({ setup: { players, slots, data }, background }: Question): Domain {
  const kinds = slots.map(({ input, categories }, slot): SlotKind => {
    if (input.type === 'text' || categories || data.columns[slot].kind !== 'number') return 'category';
    const seen = new Set<number>();
    for (let at = slot; at < background.cells.length; at += background.width) seen.add(background.cells[at]);
    seen.delete(NaN);
    if (![...seen].every(Number.isInteger)) return 'number';
    return seen.size <= 2 ? 'category' : 'integer';
  });
  return { players, kinds, rows: background };
}

/** By quantity. Reading a large ensemble is slow, and every background asks again. */
const readColumns = new WeakMap<Model, Map<string, number[]>>();

/** The players that the model may read: all of its inputs, less those that its graph provably ignores. */
export async function playersRead(question: Question): Promise<number[]> {
  const { setup, output, scale, owners } = question;
  const known = readColumns.get(setup.model) ?? new Map<string, number[]>();
  readColumns.set(setup.model, known);
  const key = `${output} ${scale}`;
  const columns = known.get(key) ?? (await columnsRead(question));
  known.set(key, columns);
  return [...new Set(columns.map((column) => owners[column]))].sort((a, b) => a - b);
}

async function columnsRead({ setup, shortcut, output, scale }: Question): Promise<number[]> {
  // Between two classes, the log-odds decide the probability. With more, the other classes' scores count too.
  const isBinary = setup.model.task === 'classification' && setup.model.outputs.length === 2;
  const structure =
    shortcut?.structure ??
    (await setup.model.structure({ output, scale })) ??
    (isBinary ? await setup.model.structure({ output, scale: 'logit' }) : undefined);
  return structure?.signals.flatMap((signal) => signal.columns) ?? range(setup.inputCount);
}

export async function unreadFeatures(question: Question): Promise<string[]> {
  const read = await playersRead(question);
  return question.setup.players.filter((_, player) => !read.includes(player)).map(({ name }) => name);
}
