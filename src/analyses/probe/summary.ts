import type { Quantity } from '../../models/model';
import { DEFAULTS, type Options } from '../../protocol/options/options';
import type { PredictionSummary } from '../../protocol/results/probe';
import { RESULT_VERSION } from '../../protocol/results/results';
import { outputNames } from '../setup/quantity';
import type { Setup } from '../setup/setup';

export function summarisePrediction(
  { model, data, warnings }: Setup,
  quantity: Quantity,
  { seed = DEFAULTS.seed }: Options,
): PredictionSummary {
  const scorer = model.scorer(quantity);
  return {
    schemaVersion: RESULT_VERSION,
    warnings: [...warnings, ...scorer.warnings],
    model: model.name,
    data: data.table.name,
    runtime: model.runtime,
    scale: quantity.scale,
    unit: scorer.unit,
    ...outputNames(model),
    ...(model.outputs.length > 1 && { class: model.outputs[quantity.output] }),
    seed,
  };
}
