import type { Column, Table } from '../../data/table';
import type { Encoded } from '../../models/encode';
import { loadRuntime } from '../../models/onnx/runtime';
import { maskedModel, MaskedNetwork, type Watcher } from '../../models/pieces/masked-model';
import type { Network } from '../../models/pieces/network';
import { readAnswers } from '../../models/pieces/reading';
import { readLabels } from '../../models/pieces/side-files';
import { emptyRows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Sources } from '../../protocol/study/sources';
import type { Setup } from '../setup/setup';
import { unsteadyWarnings } from '../setup/steady';
import type { Pieces } from './pieces';

export type PiecesSetup = Setup & { pieces: Pieces };
/** A setup's model may hold a job's watcher, so what is kept between jobs is the means to make one. */
export type SetupMaker = (watch?: Watcher) => PiecesSetup;

/**
 * An image or a text as a table: a column for each piece, ones in the data and zeros in the background's only row.
 * The data has as many rows as `origin`, so that a text keeps the number of its row.
 */
export async function setUpPieces(
  network: Network,
  pieces: Pieces,
  origin: Pick<Table, 'name' | 'rowCount' | 'lines' | 'warnings'>,
  sources: Sources & { model: string },
): Promise<SetupMaker> {
  const names = pieces.where.places.map(({ name }) => name);
  const data = tableOfPieces(names, new Float64Array(origin.rowCount).fill(1), origin);
  const background = tableOfPieces(names, Float64Array.of(0), {
    name: origin.name,
    rowCount: 1,
    warnings: [],
  });
  const masked = new MaskedNetwork(network, pieces.toExample);
  const [whole] = await masked.answer(data.rows([0]));
  const labels = await readLabels(sources.model, sources.classNames);
  const reading = readAnswers(network, [whole], labels, sources.task);
  const runtime = (await loadRuntime()).name;
  const ask = async (): Promise<Float64Array> =>
    (await network.run([pieces.toExample(data.rows([0]).cells)]))[0].prediction;
  const unsteady = network.mayDraw ? await unsteadyWarnings(network.name, ask) : [];
  return (watch) => ({
    model: maskedModel(masked, reading, runtime, watch),
    data,
    background,
    ...piecesAsColumns(names, network.name),
    files: sources.text === undefined ? [sources.model, sources.data] : [sources.model],
    warnings: [...origin.warnings, ...pieces.warnings, ...unsteady],
    pieces,
  });
}

export function piecesAsColumns(
  names: string[],
  model: string,
): Pick<Setup, 'encode' | 'players' | 'slots' | 'inputCount'> {
  return {
    encode: ({ name }) => {
      throw new InputError(`${name} is a table, and ${model} takes no rows of one. Leave it out.`);
    },
    players: names.map((name, slot) => ({ name, slots: [slot], kind: 'column' })),
    slots: names.map((name) => ({ name, column: name, input: { name, type: 'boolean', width: 1 } })),
    inputCount: names.length,
  };
}

/** A table in which a row has its one of `values` for every piece. */
export function tableOfPieces(
  names: string[],
  values: Float64Array,
  { name, rowCount, lines, warnings }: Parameters<typeof setUpPieces>[2],
): Encoded {
  const columns = names.map((column): Column => ({ name: column, kind: 'boolean', values }));
  return {
    table: { name, rowCount, lines, columns, indexColumns: [], warnings },
    columns,
    rows(picks) {
      const rows = emptyRows(picks.length, names.length);
      for (let row = 0; row < rows.count; row++)
        rows.cells.fill(values[picks[row]], row * rows.width, (row + 1) * rows.width);
      return rows;
    },
    warnings: [],
  };
}
