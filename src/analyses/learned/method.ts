import type { ExplainResult } from '../../protocol/results/results';
import type { Inquiry } from '../explain/inquiry';
import type { Job } from '../job';

/** Fits what it needs, or finds it fitted, and explains the rows with it. */
export type ExplainByLearning = (
  inquiry: Inquiry,
  rows: number[],
  job: Job,
  onPartial?: (partial: () => ExplainResult) => void,
) => Promise<ExplainResult>;
