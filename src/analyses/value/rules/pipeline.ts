import { majorityLabels, type Votes } from '../../../estimators/rules/votes';
import { type Examples, joinExamples } from '../../../learn/learners/learner';
import { accuracy, type Score } from '../../../math/metrics';
import { range } from '../../../math/vectors';
import type { Job } from '../../job';
import { chooseStandIn } from '../stand-in';
import type { Labelling } from './labelling';

/** What a fitted stand-in predicts. */
export interface Outcome {
  /** Class chances for the rows of `wholeValidation`. */
  chances: Float64Array;
  /** The accuracy on the rows of `validation` at these places, or on all. */
  validation(places?: number[]): number;
  test: Score;
}

/** From votes to a model: the majority labels each row, and a stand-in learns from the rows that have one. */
export interface Pipeline {
  title: string;
  fit(votes: Votes): Promise<Outcome>;
  /** The control: no votes, and the validation rows' own labels. */
  fitValidation(): Promise<Outcome>;
}

export function pipelineOf(labelling: Labelling, job: Job): Pipeline {
  const { study, training, validation, wholeValidation, test, classes } = labelling;
  const { learner = 'logistic', neighbours } = study.options;
  const standIn = chooseStandIn(labelling, { learner, neighbours }, job);
  const judged = joinExamples(wholeValidation, test);
  const placeOf = new Map(wholeValidation.numbers.map((number, place) => [number, place]));
  const cut = wholeValidation.rows.count * classes.length;

  const fitTo = async ({ rows, labels }: Examples): Promise<Outcome> => {
    const labelled = range(rows.count).filter((row) => !Number.isNaN(labels[row]));
    const filled = { rows, labels: labels.map((label) => label || 0) };
    await job.checkpoint();
    const learner = standIn.learner(judged, filled);
    await job.checkpoint();
    const predictions = await learner.fit(labelled).predict();
    await job.checkpoint();
    const chances = predictions.subarray(0, cut);
    const { value, influence } = accuracy(wholeValidation.labels, chances);
    const hits = validation.numbers.map((number) => Math.round(value + influence[placeOf.get(number)!]));
    return {
      chances,
      validation: (places = range(hits.length)) =>
        places.filter((place) => hits[place]).length / places.length,
      test: accuracy(test.labels, predictions.subarray(cut)),
    };
  };
  const known = new Map<string, Outcome>();
  return {
    title: standIn.title,
    async fit(votes) {
      const labels = majorityLabels(votes);
      // Dropping a minor rule often changes no majority.
      const key = labels.join();
      const outcome = known.get(key) ?? (await fitTo({ rows: training.rows, labels }));
      known.set(key, outcome);
      return outcome;
    },
    fitValidation: () => fitTo(validation),
  };
}
