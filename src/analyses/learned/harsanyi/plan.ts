import type { Field } from '../../../estimators/harsanyi/fields';
import type { Feeds } from '../../../learn/network/network';
import type { InquirySummary } from '../../../protocol/results/results';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import type { Subject } from '../content-key';
import type { Learned } from '../explainer-file';
import type { Output, Taught } from './course';

/** How one form of the network is trained and used. */
export interface Plan {
  subject: Subject;
  /** Does what must not outlive the job that asks, and gives the training, which may. */
  prepare(job: Job): Promise<(job: Job) => Promise<Learned<Taught, Output>>>;
  use(details: Taught): Use;
}

export interface Use {
  /** Each unit's field, among the setup's players. */
  fields: Field[];
  feedsOf(rows: number[]): Feeds;
  /** What it learned from. */
  noun: 'row' | 'image';
  about: string;
  /** For labels: the model's output that each of the network's classes is. */
  classes?: number[];
  /** For labels: what stands in for the question's background. */
  origin?: InquirySummary['background'];
  /** What the network's prediction is a gain over, if it is one. */
  floor?: number;
  warnings?: string[];
}

export const ONLY_NEAR =
  "The prediction and the values are exactly the network's, and only near the model's.";

/** What any training depends on. */
export function settingsOf({ question, options }: Inquiry): unknown {
  const { trainOn = 'model', epochs, blocks, units, children, gate } = options;
  return [question.seed, trainOn, epochs, blocks, units, children, gate];
}
