const OLD_WORDS = ['old', 'before', 'train', 'training', 'ref', 'reference', 'baseline', 'previous'];
const NEW_WORDS = ['new', 'after', 'test', 'current', 'live', 'prod', 'production', 'latest'];

/** The two files with the old one first, if their names tell: by a word such as `train`, or by a year or date. */
export function oldFirst(first: string, second: string): [string, string] | undefined {
  const [firstParts, secondParts] = [first, second].map(
    (file): string[] => file.toLowerCase().match(/\p{L}+|\d+/gu) ?? [],
  );
  const ageOf = (parts: string[]): number =>
    parts.filter((part) => OLD_WORDS.includes(part)).length -
    parts.filter((part) => NEW_WORDS.includes(part)).length;
  const lead = ageOf(firstParts) - ageOf(secondParts) || dateGap(firstParts, secondParts);
  if (lead === 0) return undefined;
  return lead > 0 ? [first, second] : [second, first];
}

/** Above zero if the names first differ in a date that starts with its year, and the first is earlier. */
function dateGap(first: string[], second: string[]): number {
  const at = first.findIndex((part, place) => part !== second[place]);
  const isYear = (part = ''): boolean => /^(19|20)\d\d(\d\d){0,2}$/.test(part);
  const isDated = [at, at - 1, at - 2].some((place) => isYear(first[place]) && isYear(second[place]));
  return (isDated && Number(second[at]) - Number(first[at])) || 0;
}
