import { parseNumber } from '../../data/columns/cells';
import { Damage } from '../boosted/ensemble';

/** Lines of `key=value`. A line with no `=` is a key with an empty value. */
export type Section = Map<string, string>;

export interface Sections {
  header: Section;
  trees: Section[];
  /** What follows the trees: importances, parameters, and the categories of pandas. */
  tail: string;
}

export function sectionsOf(text: string): Sections {
  const end = /^[ \t]*end of trees[ \t]*$/m.exec(text);
  if (!end) throw new Damage('its trees end too early');
  const tail = text.slice(end.index);
  // The names of categories come last. Without them, a column of integers would pass for its own codes.
  if (
    /^[ \t]*(feature_importances|parameters):/m.test(tail) &&
    !/^[ \t]*(end of parameters|pandas_categorical:)/m.test(tail)
  )
    throw new Damage('it ends before its parameters do');
  const sections = [new Map<string, string>()];
  for (const line of text.slice(0, end.index).split('\n')) {
    const [key, ...value] = line.trim().split('=');
    if (key === 'Tree') sections.push(new Map());
    sections[sections.length - 1].set(key, value.join('='));
  }
  const [header, ...trees] = sections;
  return { header, trees, tail };
}

export function wordsOf(section: Section, key: string): string[] {
  return section.get(key)?.match(/[^ ]+/g) ?? [];
}

export function numbersOf(section: Section, key: string): number[] {
  return wordsOf(section, key).map((word) => parseNumber(word) ?? NaN);
}
