import type { Study } from '../options/options';

/** The study as the Drift tab reads it. Without new data, the change is from the training data to the data. */
export function withChangeTables(study: Study): Study {
  if (study.new !== undefined || study.train === undefined) return study;
  const options = { ...study.options, rows: undefined };
  return { ...study, data: study.train, new: study.data, train: undefined, options };
}
