import { meaningOf } from '../../data/columns/cells';
import type { Estimator } from '../model';
import { emptyRows, sliceColumns } from '../rows';
import type { Bridge } from './bridge';
import { type Form, type FrameColumn, packRows } from './frames';
import { numbersIn } from './messages';

/** Has the bridge fit copies of its model, on rows with these columns. */
export function estimatorOf(
  bridge: Bridge,
  { title, settings }: Pick<Estimator, 'title' | 'settings'>,
  own: FrameColumn[],
  form: Form,
): Estimator {
  return {
    title,
    settings,
    async refit({ training, labels, queries, outputs, seed, levels }) {
      const columns = own.map((column, slot): FrameColumn => {
        const names = levels?.[slot];
        if (!levels || (!names && column.type !== 'text')) return column;
        // A postcode is read as the number 420, and the model knows it as 00420.
        const spelled = new Map(column.levels?.map((text) => [meaningOf(text), text]));
        const textOf = (cell: number): string => (names ? names[cell] : spelled.get(cell)) ?? String(cell);
        return { name: column.name, type: 'text', textOf };
      });
      const both = emptyRows(training.count + queries.count, training.width);
      both.cells.set(training.cells);
      both.cells.set(queries.cells, training.cells.length);
      const { cells, ...frame } = packRows(sliceColumns(both, 0, own.length), columns);
      const request = { command: 'refit', ...frame, form, trainingCount: training.count, outputs, seed };
      return numbersIn(await bridge.ask(request, [cells, labels]));
    },
  };
}
