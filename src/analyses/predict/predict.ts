import { range } from '../../math/vectors';
import type { Rows } from '../../models/rows';
import type { Options, Scale } from '../../protocol/options/options';
import { type PredictResult, RESULT_VERSION } from '../../protocol/results/results';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import { checkScale, outputNames } from '../setup/quantity';
import { inChunks, selectRows } from '../setup/selection';
import type { Setup } from '../setup/setup';

const CHUNK_ROWS = 8192;

export async function predict(setup: Setup, options: Options, job: Job): Promise<PredictResult> {
  const { model, data } = setup;
  const { scale = 'output' } = options;
  checkScale(model, scale);
  const rows = selectRows(options.rows, data.table);
  const outputs = checkFinite(await predictRows(setup, rows, scale, job), model, data, rows);
  const width = model.outputs.length;
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'predict',
    warnings: [...setup.warnings, ...model.scorer({ output: 0, scale }).warnings],
    model: model.name,
    data: data.table.name,
    runtime: model.runtime,
    scale,
    ...outputNames(model),
    rows,
    predictions: rows.map((_, at) =>
      width === 1 ? outputs[at] : [...outputs.subarray(at * width, (at + 1) * width)],
    ),
  };
}

/** For each row in turn, one number for each of the model's outputs. */
export async function predictRows(
  { model, data }: Setup,
  rows: number[],
  scale: Scale,
  job: Job,
): Promise<Float64Array> {
  const width = model.outputs.length;
  const logits = async (chunk: Rows): Promise<Float64Array> => {
    const columns = await Promise.all(
      range(width).map((output) => model.scorer({ output, scale }).score(chunk)),
    );
    return new Float64Array(chunk.count * width).map((_, at) => columns[at % width][Math.floor(at / width)]);
  };
  const outputs = new Float64Array(rows.length * width);
  let done = 0;
  for (const chunk of inChunks(rows, CHUNK_ROWS)) {
    const encoded = data.rows(chunk);
    outputs.set(await (scale === 'output' ? model.predict(encoded) : logits(encoded)), done * width);
    job.progress((done += chunk.length), rows.length);
    await job.checkpoint();
  }
  return outputs;
}
