/** Tells a table of training data by its name, without its extension. */

const TRAINING = /^train(ing)?$/;
const HELD_OUT = /^(test(ing)?|val|valid(ation)?|dev|eval(uation)?|holdout|data|set)$/;

function wordsOf(stem: string): string[] {
  return (
    stem
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? []
  );
}

export function isTrainingName(stem: string): boolean {
  return wordsOf(stem).some((word) => TRAINING.test(word));
}

/** The names that could be the training data for `stem`: those about the same subject, or else a bare `train`. */
export function trainingNamesFor(stem: string, stems: string[]): string[] {
  if (isTrainingName(stem)) return [];
  const subjectOf = (name: string): string =>
    wordsOf(name)
      .filter((word) => !TRAINING.test(word) && !HELD_OUT.test(word))
      .join(' ');
  const about = (subject: string): string[] =>
    stems.filter((name) => isTrainingName(name) && subjectOf(name) === subject);
  const own = about(subjectOf(stem));
  return own.length > 0 ? own : about('');
}
