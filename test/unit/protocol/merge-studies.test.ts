import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeStudies } from '../../../src/protocol/study/merge-studies';

const COLUMNS = ['a', 'b', 'constructor', 'd'];
const choices = fc.array(fc.constantFrom(undefined, 'x', 'y', 'z'), { minLength: 6, maxLength: 6 });

/** The target, the class, and a mapping that is left out when it is empty. */
function studyOf([target, output, ...mapped]) {
  const entries = COLUMNS.map((column, at) => [column, mapped[at]]).filter(([, to]) => to);
  const mapping = entries.length > 0 ? Object.fromEntries(entries) : undefined;
  return { data: 'a.csv', target, mapping, options: { class: output } };
}

function choicesOf({ target, options, mapping = {} }) {
  return [target, options.class, ...COLUMNS.map((column) => new Map(Object.entries(mapping)).get(column))];
}

test("neither side's change is lost, and each disagreement is named", () => {
  const keys = ['target', 'options.class', ...COLUMNS.map((column) => `mapping.${column}`)];
  const property = fc.property(choices, choices, choices, (base, mine, theirs) => {
    const { study, conflicts } = mergeStudies(studyOf(base), studyOf(mine), studyOf(theirs));
    expect(choicesOf(study)).toEqual(base.map((was, at) => (mine[at] === was ? theirs[at] : mine[at])));
    const disputed = keys.filter((_, at) => new Set([base[at], mine[at], theirs[at]]).size === 3);
    expect(conflicts.sort()).toEqual(disputed.sort());
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('lists are not mixed', () => {
  const [base, mine, theirs] = [['a'], ['a', 'b'], ['c', 'a']].map((features) => ({ features }));
  expect(mergeStudies(base, mine, theirs)).toEqual({ study: mine, conflicts: ['features'] });
});
