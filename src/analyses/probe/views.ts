import {
  type ComparisonResult,
  comparisonWishSchema,
  type CounterfactualResult,
  type DependenceResult,
  dependenceWishSchema,
  type WhatIfResult,
  whatIfWishSchema,
} from '../../protocol/probe';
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
  const dial = dialsOf(setup, study.oneHot).find(
    ({ name, slots }) => name === wished || slots.includes(slot),
  );
  const options = { ...study.options, centred, feature: dial?.name ?? study.options.feature };
  return dependence({ ...study, options }, row, loader, job);
};

export const comparisonView: View<ComparisonResult> = ({ study, wish }, loader, job) =>
  compare(study, comparisonWishSchema.safeParse(wish).data?.between, loader, job);
