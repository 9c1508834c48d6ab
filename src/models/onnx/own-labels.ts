import { create } from '@bufbuild/protobuf';
import { NodeProtoSchema } from 'onnx-buf';
import { indexOfLargest, mean } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Rows, Vocabulary } from '../rows';
import type { Graph } from './graph';
import type { Outputs } from './outputs';
import { Session } from './session';

/**
 * The tensor of raw scores in which the highest goes with the class that the model itself names. Exporters
 * write a support vector machine's two scores the other way round, and may give one for each pair of classes.
 */
export async function scoresByClass(
  graph: Graph,
  found: Outputs,
  scores: Float64Array,
  sample: Rows,
  vocabulary: Vocabulary,
): Promise<string> {
  const { prediction, label, labels } = found;
  const width = scores.length / sample.count;
  if (label === undefined || !labels || width < 2) return prediction;

  const session = await Session.open(graph, [label], true);
  const [named] = await session.call(sample, vocabulary).finally(() => session.close());
  const agreement = mean(
    Array.from(
      named.data as ArrayLike<unknown>,
      (own, row) =>
        +(labels[indexOfLargest(scores.subarray(row * width, (row + 1) * width))] === String(own)),
    ),
  );
  if (agreement >= (width === 2 ? 0.5 : 0.9)) return prediction;
  if (width > 2) {
    throw new InputError(
      `The scores of ${graph.name} are not one for each class: the highest is often not the class that it names. ` +
        'Export it with probabilities, or with one-against-the-rest scores.',
    );
  }
  const negated = `attrix/negated/${prediction}`;
  if (!graph.producer(negated))
    graph.add(create(NodeProtoSchema, { opType: 'Neg', input: [prediction], output: [negated] }));
  return negated;
}
