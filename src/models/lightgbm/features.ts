import * as z from 'zod';
import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import { checkLimit } from '../../protocol/limits';
import { listOf } from '../../protocol/words';
import { categoriesNamed, Damage, type Feature } from '../boosted/ensemble';
import { parseModelJson } from '../boosted/model-json';
import { numbersOf, type Sections, wordsOf } from './sections';

const listsSchema = z.array(z.array(z.union([z.string(), z.number(), z.boolean()]))).nullable();

/** How well a list of categories fits a feature. Each grade outweighs any number of lesser ones. */
const FIT = { declared: 1e8, sameRange: 1e4, possible: 1, impossible: -Infinity };

export function featuresOf(
  name: string,
  { header, tail }: Sections,
): { features: Feature[]; warnings: string[] } {
  const names = wordsOf(header, 'feature_names');
  if (names.length !== numbersOf(header, 'max_feature_idx')[0] + 1)
    throw new Damage('it lacks names of features');
  checkLimit('columns', names.length, `${name} takes`);
  const isNamed = !names.every((own, index) => own === `Column_${index}` || own === String(index));
  const features = names.map((own): Feature => ({ name: isNamed ? own : undefined }));

  const written = /^[ \t]*pandas_categorical:(.*)$/m.exec(tail)?.[1] ?? 'null';
  const { data, error } = listsSchema.safeParse(parseModelJson(written));
  if (error) throw new Damage('its categories cannot be read');
  const lists = (data ?? []).map((list) => list.map(String));
  if (lists.length > names.length) throw new Damage('it has more lists of categories than features');
  const declared = /^[ \t]*\[categorical_feature: (.*)\]/m.exec(tail)?.[1].split(',') ?? [];
  const infos = wordsOf(header, 'feature_infos');
  const fits = lists.map(({ length }) =>
    names.map((_, feature) => fitOf(length, infos[feature] ?? 'none', declared.includes(String(feature)))),
  );

  const owners = bestOwners(fits, names.length);
  if (!owners) {
    throw new InputError(
      `${name} lists the categories of some columns, but does not say of which. This happens with ordered ` +
        'categories of pandas. Save the model with joblib and choose that file.',
    );
  }
  owners.forEach((feature, list) => (features[feature].categories = categoriesNamed(lists[list])));
  const inferred = owners
    .filter((feature, list) => fits[list][feature] < FIT.declared)
    .map((at) => names[at]);
  const warning = `${name} does not say which columns its ordered categories belong to. By their ranges, they are ${listOf(inferred)}.`;
  return { features, warnings: inferred.length > 0 ? [warning] : [] };
}

/** `info` is `[least:most]` for numbers, the codes for a category, or `none` for a feature that was of no use. */
function fitOf(categoryCount: number, info: string, isDeclared: boolean): number {
  if (info === 'none') return isDeclared ? FIT.declared : FIT.possible;
  const values = info.replace(/[[\]]/g, '').split(':').map(Number);
  const least = info.startsWith('[') ? 0 : -1;
  if (!values.every((value) => Number.isInteger(value) && value >= least && value < categoryCount))
    return FIT.impossible;
  if (!info.startsWith('[')) return FIT.declared;
  return values[0] === 0 && values[1] === categoryCount - 1 ? FIT.sameRange : FIT.possible;
}

/**
 * The lists are in the order of their columns, without names. This gives the feature of each, if one way to
 * match them in order fits better than all others.
 */
function bestOwners(fits: number[][], featureCount: number): number[] | undefined {
  interface Match {
    fit: number;
    owners: number[];
    isTied: boolean;
  }
  // For each number of leading features, the best match of the lists so far among them.
  let best = range(featureCount + 1).map((): Match => ({ fit: 0, owners: [], isTied: false }));
  for (const ownFits of fits) {
    const next: Match[] = [{ fit: FIT.impossible, owners: [], isTied: true }];
    ownFits.forEach((ownFit, feature) => {
      const [before, without] = [best[feature], next[feature]];
      const fit = before.fit + ownFit;
      if (fit > without.fit) next.push({ ...before, fit, owners: [...before.owners, feature] });
      else next.push(fit === without.fit ? { ...without, isTied: true } : without);
    });
    best = next;
  }
  return best[featureCount].isTied ? undefined : best[featureCount].owners;
}
