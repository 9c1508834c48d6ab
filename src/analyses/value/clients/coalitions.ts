import path from 'node:path';
import { blend } from '../../../estimators/federated/local';
import { norm, sum } from '../../../math/vectors';
import type { ModelFile } from '../../../models/model';
import { modelFileOf } from '../../../models/onnx/onnx-model';
import { type OnnxFile, readOnnxFile } from '../../../models/onnx/read-file';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { differOnlyInWeights, weightsOf, withWeights } from './weights';

/** Networks that were trained from different starts have weights at about right angles. */
const LEAST_COSINE = 0.3;
const ACTIVATIONS = /^(Relu|LeakyRelu|Tanh|Gelu|Elu|Erf|Selu)$/;

/** How the clients' models are joined into one. */
interface Joining {
  averaging: ValuedClients['averaging'];
  warnings: string[];
  /** Those of the round's starting model, if there is one. */
  before?: Float64Array;
  predict: (shares: ArrayLike<number>) => Promise<Float64Array>;
}

export async function joinModels(
  study: Study,
  files: string[],
  predictWith: (model: ModelFile) => Promise<Float64Array>,
): Promise<Joining> {
  const paths = study.model === undefined ? files : [...files, study.model];
  const names = paths.map((file) => path.basename(file));
  const parsed = await Promise.all(paths.map(readOnnxFile));
  const run = async (name: string, file: OnnxFile): Promise<Float64Array> => {
    const model = modelFileOf(name, file, study.modelOutput);
    return predictWith(model).finally(() => model.close());
  };
  const predictions: Float64Array[] = [];
  for (const [at, file] of parsed.entries()) predictions.push(await run(names[at], file));
  const before = predictions.splice(files.length).at(0);

  const weights = parsed.slice(0, files.length).map(weightsOf);
  const odd = parsed.findIndex((file) => !differOnlyInWeights(parsed[0], file));
  const obstacle =
    weights[0].length === 0
      ? `${names[0]} has no weights to average`
      : odd >= 0
        ? `${names[odd]} differs from ${names[0]} in more than its weights`
        : undefined;
  const doubt = before
    ? unrelated(parsed[0], weights)
    : 'no --model names the one that they all started from';
  const { averaging = (obstacle ?? doubt) ? 'predictions' : 'weights' } = study.options;
  if (averaging === 'predictions') {
    const isChosen = study.options.averaging !== undefined;
    return {
      averaging,
      warnings: isChosen
        ? []
        : [
            `The clients are valued as an ensemble, by averaging predictions and not weights: ${obstacle ?? doubt}.`,
          ],
      before,
      predict: (shares) => Promise.resolve(blend(predictions, shares)),
    };
  }
  if (obstacle) throw new InputError(`Weights cannot be averaged: ${obstacle}. Use --averaging predictions.`);
  return {
    averaging,
    warnings: doubt ? [`Averaged weights may mean nothing: ${doubt}.`] : [],
    before,
    predict: (shares) => run('The averaged model', withWeights(parsed[0], blend(weights, shares))),
  };
}

function unrelated({ graph }: OnnxFile, [first, ...others]: Float64Array[]): string | undefined {
  if (
    !graph.node.some(({ opType }) => ACTIVATIONS.test(opType)) ||
    others.some(({ length }) => length !== first.length)
  )
    return undefined;
  const cosines = others.map(
    (own) => sum(own.map((weight, at) => weight * first[at])) / (norm(own) * norm(first)),
  );
  return cosines.every((cosine) => cosine < LEAST_COSINE)
    ? 'the networks seem to have started from different weights'
    : undefined;
}
