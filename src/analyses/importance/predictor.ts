import { range } from '../../math/vectors';
import { pickRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Job } from '../job';
import { inChunks } from '../setup/selection';

const ROWS_AT_ONCE = 2048;

/** A model's predictions of some rows, and of altered copies of them. */
export class Predictor {
  readonly name: string;
  /** How many rows have been sent to the model. */
  sent: number;
  private readonly predictions: Float64Array;

  /** `known` holds the predictions of the first rows, where those have been made already. */
  constructor(
    private readonly model: { name: string; predict: (rows: Rows) => Promise<Float64Array> },
    private readonly rows: Rows,
    private readonly width: number,
    private readonly job: Job,
    known: ArrayLike<number> = [],
  ) {
    this.name = model.name;
    this.sent = known.length / width;
    this.predictions = new Float64Array(rows.count * width).fill(NaN);
    this.predictions.set(known);
  }

  async ordinary(): Promise<Float64Array> {
    const unknown = range(this.rows.count).filter((row) => Number.isNaN(this.predictions[row * this.width]));
    return this.predictInto(this.predictions, this.rows, unknown);
  }

  /** Only the rows that differ are sent. */
  async altered(altered: Rows): Promise<Float64Array> {
    const { count, width, cells } = this.rows;
    const changed = range(count).filter((row) => {
      for (let at = row * width; at < (row + 1) * width; at++)
        if (!Object.is(cells[at], altered.cells[at])) return true;
      return false;
    });
    return this.predictInto((await this.ordinary()).slice(), altered, changed);
  }

  private async predictInto(predictions: Float64Array, rows: Rows, picks: number[]): Promise<Float64Array> {
    const { width } = this;
    for (const chunk of inChunks(picks, ROWS_AT_ONCE)) {
      const outputs = await this.model.predict(pickRows(rows, chunk));
      if (!outputs.every(Number.isFinite)) {
        throw new InputError(
          `${this.name} gives no finite prediction for some rows, which may mix the values of several. ` +
            'Fill in missing cells, or group the columns that only make sense together.',
        );
      }
      outputs.forEach(
        (value, at) => (predictions[chunk[Math.floor(at / width)] * width + (at % width)] = value),
      );
      this.sent += chunk.length;
      await this.job.checkpoint();
    }
    return predictions;
  }
}
