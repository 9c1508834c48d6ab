import type {
  ComparisonResult,
  CounterfactualResult,
  DependenceResult,
  WhatIfResult,
} from '../../protocol/probe';
import type { Asked } from '../../protocol/requests';
import type { Job, Offer } from '../job';
import type { Loader } from '../loader';

export const whatIfView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<WhatIfResult>,
) => Promise<WhatIfResult> = () => Promise.reject(new Error('Not built.'));

export const counterfactualsView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<CounterfactualResult>,
) => Promise<CounterfactualResult> = () => Promise.reject(new Error('Not built.'));

export const dependenceView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<DependenceResult>,
) => Promise<DependenceResult> = () => Promise.reject(new Error('Not built.'));

export const comparisonView: (
  asked: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<ComparisonResult>,
) => Promise<ComparisonResult> = () => Promise.reject(new Error('Not built.'));
