import { sigmoid } from '../../math/logistic';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Task } from '../../protocol/study/sources';
import { countOf } from '../../protocol/words';
import { applyLink, logitWeights, logOdds, twoClasses } from '../links';
import type { Model } from '../model';
import { findMeaning } from '../onnx/meaning';
import type { Answer, Network } from './network';
import type { Labels } from './side-files';

/** What a network's answers mean. */
export interface Reading extends Pick<Model, 'task' | 'outputs' | 'isMultiLabel'> {
  /** One number for each output. Classifiers give probabilities. */
  predict: (answer: Answer) => Float64Array;
  logit: (answer: Answer, output: number) => number;
  logitUnit: string;
}

export function readAnswers(network: Network, sample: Answer[], labels: Labels, given?: Task): Reading {
  const { name, found } = network;
  const width = sample[0].prediction.length;
  const values = Float64Array.from(sample.flatMap(({ prediction }) => [...prediction]));
  const { task, outputs, missingLink } = findMeaning(name, found, values, width, {
    task: given ?? (labels.isRegression ? 'regression' : labels.isMultiLabel ? 'classification' : undefined),
    labels: labels.names?.length === 2 ? 'binary' : undefined,
  });
  const named = { task, outputs: namesFor(outputs, width, labels.names, name) };
  const scoresOf = (answer: Answer): Float64Array => answer.scores ?? answer.prediction;
  const endsInSigmoids = ({ prediction, scores }: Answer): boolean =>
    scores?.length === width && prediction.every((value, at) => Math.abs(value - sigmoid(scores[at])) < 1e-4);
  const isMultiLabel = found.scores
    ? found.scores.link === 'sigmoid' && sample.every(endsInSigmoids)
    : labels.isMultiLabel && missingLink === 'softmax';
  if (isMultiLabel && task === 'classification' && width > 1) {
    return {
      ...named,
      predict: ({ prediction }) => (found.scores ? prediction : prediction.map(sigmoid)),
      logit: (answer, output) => scoresOf(answer)[output],
      logitUnit: 'log-odds',
      isMultiLabel,
    };
  }

  const predict = ({ prediction }: Answer): Float64Array => {
    if (missingLink) return applyLink(missingLink, prediction, width);
    return outputs.length > width ? twoClasses(prediction, 1) : prediction;
  };
  const link = found.scores?.link ?? missingLink;
  const hasScores = (answer: Answer): boolean => {
    const linked = applyLink(link!, scoresOf(answer), scoresOf(answer).length);
    return predict(answer).every((probability, at) => Math.abs(probability - linked[at]) < 1e-4);
  };
  if (!link || !sample.every(hasScores)) {
    const logit: Reading['logit'] = (answer, output) => logOdds(predict(answer)[output]);
    return { ...named, predict, logit, logitUnit: 'log-odds' };
  }
  return {
    ...named,
    predict,
    logit(answer, output) {
      const scores = scoresOf(answer);
      return logitWeights(link, scores.length, output).reduce(
        (sum, weight, at) => sum + weight * scores[at],
        0,
      );
    },
    logitUnit: outputs.length > 2 ? 'score before softmax' : 'log-odds',
  };
}

function namesFor(outputs: string[], width: number, names: string[] | undefined, model: string): string[] {
  if (!names || (names.length === 1 && outputs.length === 1)) return outputs;
  // One name is that of a single score, which has become two classes.
  if (names.length === 1 && width === 1) return [`not ${names[0]}`, names[0]];
  if (names.length === outputs.length) return distinctNames(names);
  throw new InputError(
    `${model} has ${countOf(outputs.length, 'output')}, but there are ${countOf(names.length, 'class name')}. ` +
      'Correct the class names, or labels.txt or config.json beside it.',
  );
}

/** `good`, `good (2)`, `good (3)`. */
export function distinctNames(names: string[]): string[] {
  const taken = new Set<string>();
  return range(names.length).map((at) => {
    let name = names[at];
    for (let count = 2; taken.has(name); count++) name = `${names[at]} (${count})`;
    taken.add(name);
    return name;
  });
}
