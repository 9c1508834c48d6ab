import { FIRST_LOOK } from '../../protocol/results/first-look';
import {
  type ComparisonResult,
  comparisonWishSchema,
  type CounterfactualResult,
  type DependenceResult,
  dependenceWishSchema,
  type WhatIfResult,
  whatIfWishSchema,
} from '../../protocol/results/probe';
import { SKETCH, sketching } from '../sketch';
import type { View } from '../view';
import { compare } from './compare/compare';
import { counterfactuals } from './counterfactuals';
import { dependence } from './dependence';
import { dialsOf } from './dials';
import { whatIf } from './what-if';

/** A wish holds until the next one, so it may be about another row. */
export const whatIfView: View<WhatIfResult> = ({ study, row, wish }, loader, job) => {
  const wished = whatIfWishSchema.safeParse(wish).data;
  return whatIf(study, row, wished?.row === row ? wished.edits : [], loader, job);
};

export const counterfactualsView: View<CounterfactualResult> = ({ study, row }, loader, job) =>
  counterfactuals(study, row, loader, job);

/** Another tab may wish for a column of a one-hot set, for a group, or for what is no feature of this model. */
export const dependenceView: View<DependenceResult> = async ({ study, row, wish }, loader, job) => {
  const { feature: wished, centred = study.options.centred } =
    dependenceWishSchema.safeParse(wish).data ?? {};
  const setup = await loader.setup(study);
  const slot =
    setup.players.find(({ name }) => name === wished)?.slots[0] ??
    setup.data.columns.findIndex(({ name }) => name === wished);
  const dial = (await dialsOf(setup, study.oneHot, job)).find(
    ({ name, slots }) => name === wished || slots.includes(slot),
  );
  const options = { ...study.options, centred, feature: dial?.name ?? study.options.feature };
  return dependence({ ...study, options }, row, loader, job);
};

/** A first look at a comparison explains a few rows of each side, against a few of the background. */
const ROUGH = { predicted: SKETCH.rows, explained: 5, backgroundSize: 16 };

export const comparisonView: View<ComparisonResult> = ({ study, wish }, loader, job, offer) => {
  const between = comparisonWishSchema.safeParse(wish).data?.between;
  const work = sketching(job, async (quiet) => {
    const options = { ...study.options, backgroundSize: ROUGH.backgroundSize, budget: undefined };
    const rough = await compare({ ...study, options }, between, loader, quiet, ROUGH);
    const warning = `${FIRST_LOOK}, from at most ${ROUGH.predicted} rows of each side, of which ${ROUGH.explained} are explained. All figures may change much.`;
    offer(() => ({ ...rough, warnings: [warning] }), true);
  });
  return compare(study, between, loader, work);
};
