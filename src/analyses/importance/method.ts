import type { Measured } from '../../protocol/results/importance';
import type { ImportanceMethod } from '../../protocol/options/importance';
import type { Study } from '../../protocol/options/options';
import type { Job, Offer } from '../job';
import type { Loader } from '../setup/loader';

/** What a method is asked to do. */
export interface Assignment {
  method: ImportanceMethod;
  study: Study;
  loader: Loader;
  job: Job;
  offer: Offer<Measured>;
  /** Someone takes the offers, so they are worth preparing. */
  isWatched: boolean;
}

export type Measurer = (assignment: Assignment) => Promise<Measured>;
