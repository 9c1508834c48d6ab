import { type Column, findColumn, type Table } from '../../data/table';
import { findPlayers, type Player } from '../../games/players/players';
import { range } from '../../math/vectors';
import { type Encoded, encodeTable } from '../../models/encode';
import { mapColumns, type Slot } from '../../models/mapping';
import type { Model, ModelFile, TaskHints } from '../../models/model';
import { ignoringExtras } from '../../models/extras';
import { sliceColumns, sliceRows, Vocabulary } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import { filesOf, type Sources } from '../../protocol/study/sources';
import { listOf, quote } from '../../protocol/words';
import { labelWarnings } from './labels';
import type { Pieces } from '../pieces/pieces';
import { unsteadyWarnings } from './steady';

/** A model joined to its data: where every analysis starts. */
export interface Setup {
  model: Model;
  data: Encoded;
  /** The background file, if there is one. */
  background?: Encoded;
  /** Any other table with the same columns, in the same codes. */
  encode: (table: Table) => Encoded;
  target?: Column;
  players: Player[];
  /** The model's inputs, and after them any columns that only the graph names. */
  slots: Slot[];
  inputCount: number;
  /** The paths of the model, the data and any background. */
  files: string[];
  /** Set for an image or a text. A row then has a 1 for each piece that is present, and the background has none. */
  pieces?: Pieces;
  warnings: string[];
}

export interface Files {
  model: ModelFile;
  table: Table;
  background?: Table;
}

/** How many of the first rows are run to learn what the model's output means. */
const SAMPLE_ROWS = 64;
/** How many of those are run twice more, to see that the answers repeat. */
const REPEATED_ROWS = 16;

/** `extras` are columns that the model does not take, but that are features all the same. */
export async function setUp(files: Files, sources: Sources, extras: string[] = []): Promise<Setup> {
  const { table } = files;
  const { slots: inputs, problem } = mapColumns(files.model, table, sources);
  // What the reader had to assume, such as a header or a sheet, is often the cause.
  if (problem) throw new InputError([problem, ...table.warnings.slice(0, 2)].join(' '));
  const slots = [...inputs, ...extras.map((name) => extraSlot(name, table))];
  // Fits depend on the order of the codes, so the background is numbered first, and afresh for each setup.
  const vocabulary = new Vocabulary();
  const background = files.background && encodeTable(files.model, slots, files.background, vocabulary);
  const data = encodeTable(files.model, slots, table, vocabulary);
  const tables = background ? [data, background] : [data];
  const players = findPlayers(
    tables.map(({ columns }) => columns),
    table.name,
    sources,
  );

  const target = sources.target === undefined ? undefined : findColumn(table, sources.target);
  const sample = data.rows(range(Math.min(SAMPLE_ROWS, table.rowCount)));
  const hints = {
    task: sources.task,
    columns: data.columns.slice(0, inputs.length),
    labels: target && kindOfLabels(tables.flatMap((encoded) => findColumn(encoded.table, target.name) ?? [])),
  };
  const started = await files.model.start(sliceColumns(sample, 0, inputs.length), vocabulary, hints);
  const model = extras.length > 0 ? ignoringExtras(started, inputs.length) : started;

  const warnings = [
    ...tables.flatMap((encoded) => [...encoded.table.warnings, ...encoded.warnings]),
    ...model.warnings,
    ...(await unsteadyWarnings(model.name, () => model.predict(sliceRows(sample, 0, REPEATED_ROWS)))),
    ...labelWarnings(model, target, table.name),
  ];
  if (!target && extras.length > 0) {
    warnings.push(
      `The graph adds ${listOf(extras)} to the features. If that is what the model predicts, name it as the target.`,
    );
  }
  if (target && data.columns.includes(target)) {
    warnings.push(`The target ${quote(target.name)} is also given to the model. Check the column mapping.`);
  }
  return {
    model,
    data,
    background,
    encode: (other) => encodeTable(files.model, slots, other, vocabulary),
    target,
    players,
    slots,
    inputCount: inputs.length,
    files: filesOf({ model: sources.model, data: sources.data, background: sources.background }),
    warnings: [...new Set(warnings)],
  };
}

function extraSlot(name: string, table: Table): Slot {
  const type = findColumn(table, name)?.kind === 'category' ? 'text' : 'number';
  return { name, column: name, input: { name, type, width: 1 } };
}

function kindOfLabels(targets: Column[]): TaskHints['labels'] {
  const seen = new Set(targets.flatMap(({ values }) => [...new Set(values)]));
  seen.delete(NaN);
  if (![...seen].every(Number.isInteger)) return 'continuous';
  // A few rows may all be of one class.
  return seen.size === 2 || (seen.size === 1 && (seen.has(0) || seen.has(1))) ? 'binary' : 'other';
}
