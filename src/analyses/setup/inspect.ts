import { mapColumns } from '../../models/mapping';
import { InputError } from '../../protocol/errors';
import { piecesKindOf } from '../../protocol/study/pieces-sources';
import type { Sources } from '../../protocol/study/sources';
import type { Inspection } from '../../protocol/messages/requests';
import type { Loader } from './loader';

export async function inspect(loader: Loader, sources: Sources): Promise<Inspection> {
  if (piecesKindOf(sources)) return inspectPieces(loader, sources);
  const model = sources.model === undefined ? undefined : await loader.model(sources);
  const table = await loader.table(sources.data, sources);
  const slots = model ? mapColumns(model, table, sources).slots : [];
  const known = {
    rowCount: table.rowCount,
    columns: table.columns.map(({ name }) => name),
    slots: slots.map(({ name, input, column }) => ({ name, type: input.type, column })),
  };
  if (!model) return { ...known, outputs: [], features: [], nodes: known.columns };
  try {
    const setup = await loader.setup(sources);
    const { task, hasLink, outputs } = setup.model;
    const features = setup.players.map(({ name }) => name);
    const others = known.columns.filter(
      (name) => !table.indexColumns.includes(name) && !slots.some(({ column }) => column === name),
    );
    return { ...known, task, hasLink, outputs, features, nodes: [...features, ...others] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, problem: error.message, outputs: [], features: [], nodes: known.columns };
  }
}

async function inspectPieces(loader: Loader, sources: Sources): Promise<Inspection> {
  const table = sources.textColumn === undefined ? undefined : await loader.table(sources.data, sources);
  const columns = table?.columns.map(({ name }) => name) ?? [];
  const known = { rowCount: table?.rowCount ?? 1, columns, slots: [], features: [], nodes: [] };
  try {
    const { task, outputs } = (await loader.pieces(sources)).model;
    return { ...known, task, outputs };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, problem: error.message, outputs: [] };
  }
}
