import { votesOn } from '../../../estimators/rules/votes';
import { neighbourScores, valuesFor } from '../../../estimators/rules/weshap';
import { indexOfLargest, range, sum } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { RuleValuesResult, ScoredRow, Trace } from '../../../protocol/results/rule-values';
import type { Labelling } from './labelling';
import type { Proxy } from './proxy';

/** Further wrong predictions are traced when they are asked for. */
const MOST_TRACES = 20;

/** Training rows with their scores, the most harmful first. */
export function scoredRows(
  { votes, classes, training }: Labelling,
  scores: [number, Float64Array][],
  most = Infinity,
): ScoredRow[] {
  return scores
    .map(([place, own]) => ({ place, own, total: sum(own) }))
    .sort((a, b) => a.total - b.total || a.place - b.place)
    .slice(0, most)
    .map(({ place, own, total }) => ({
      row: training.numbers[place],
      total,
      scores: [...own],
      votes: Array.from(votesOn(votes, place), (vote) => classes[vote] ?? null),
    }));
}

/** Traces the validation row that is asked for, and the rows that `chances` are most surely wrong about. */
export function traceMistakes(
  labelling: Labelling,
  { neighbourhoods }: Proxy,
  predictor: string,
  chances: Float64Array,
): RuleValuesResult['mistakes'] {
  const { votes, classes, study } = labelling;
  const { numbers, labels, table } = labelling.wholeValidation;
  const chancesAt = (place: number): Float64Array =>
    chances.subarray(place * classes.length, (place + 1) * classes.length);
  const wrong = range(numbers.length)
    .filter((place) => indexOfLargest(chancesAt(place)) !== labels[place])
    .sort((a, b) => chancesAt(a)[labels[a]] - chancesAt(b)[labels[b]]);
  const { validationRow } = study.options;
  const asked = validationRow === undefined ? [] : [numbers.indexOf(validationRow)];
  if (asked[0] < 0)
    throw new InputError(
      `Row ${validationRow} of ${table.name} is no labelled validation row. Choose another, such as ${numbers[wrong[0] ?? 0]}.`,
    );
  const trace = (place: number): Trace => ({
    row: numbers[place],
    label: classes[labels[place]],
    prediction: classes[indexOfLargest(chancesAt(place))],
    values: [...valuesFor(votes, neighbourhoods[place])],
    neighbours: scoredRows(
      labelling,
      neighbourScores(votes, neighbourhoods[place]).map((scores, at) => [
        neighbourhoods[place].rows[at],
        scores,
      ]),
    ),
  });
  return {
    predictor,
    rows: wrong.map((place) => numbers[place]),
    traces: [...new Set([...asked, ...wrong.slice(0, MOST_TRACES)])].map(trace),
  };
}
