import { firstNotFinite } from '../../math/vectors';
import type { Encoded } from '../../models/encode';
import type { Model } from '../../models/model';
import { InputError } from '../../protocol/errors';
import { listOf } from '../../protocol/words';

/** Refuses a model's output that is NaN or infinite, pointing at the likely cells. `rows` gave `outputs`. */
export function checkFinite(
  outputs: Float64Array,
  model: Model,
  data: Encoded,
  rows: number[],
): Float64Array {
  const at = outputs.findIndex((value) => !Number.isFinite(value));
  if (at < 0) return outputs;
  const row = rows[Math.floor((at * rows.length) / outputs.length)];
  const suspects = data.columns
    .filter(({ kind, values }) => kind !== 'category' && !Number.isFinite(values[row]))
    .map(({ name }) => name);
  const cause =
    suspects.length > 0
      ? `, where ${listOf(suspects)} ${suspects.length === 1 ? 'is' : 'are'} missing or infinite. ` +
        'Fill or remove such rows, or export the model with its imputer.'
      : '. Check that the row holds values the model can take, and that its weights are finite.';
  throw new InputError(`${model.name} gives ${outputs[at]} for row ${row} of ${data.table.name}${cause}`);
}

/** The same for the outputs of mixes with the background: of one `row` of the data, or of several. */
export function checkFiniteMixes(
  outputs: Float64Array,
  { model, data }: { model: Model; data: Encoded },
  row?: number,
): Float64Array {
  const odd = firstNotFinite(outputs);
  if (odd === undefined) return outputs;
  const mix =
    row === undefined
      ? `rows of ${data.table.name} are mixed with background rows`
      : `row ${row} of ${data.table.name} is mixed with a background row`;
  throw new InputError(
    `${model.name} gives ${odd} when ${mix}. ` +
      'Group the columns that only make sense together, or make the model defined for every mix.',
  );
}
