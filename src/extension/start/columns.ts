import type { Study } from '../../protocol/options/options';
import type { Reading } from '../../protocol/study/reading';
import type { TargetSuggestion } from '../../protocol/messages/requests';
import { ask } from '../files/pickers';
import type { WorkerClient } from '../jobs/worker-client';

/* What the start of a study needs to know of a table's columns. */

/** `reading` is usually the study. */
export async function columnsOf(worker: WorkerClient, file: string, reading?: Reading): Promise<string[]> {
  return (await worker.request('layout', { file, reading }).result).columns;
}

/** Undefined if a file cannot be read, which the view then reports like any other fault. */
export function suggestTarget(worker: WorkerClient, study: Study): Promise<TargetSuggestion | undefined> {
  return worker.request('suggestTarget', { study }).result.catch(() => undefined);
}

export async function askForTarget(worker: WorkerClient, study: Study, title: string): Promise<string> {
  // Targets are most often last.
  const items = (await columnsOf(worker, study.data, study)).toReversed().map((label) => ({ label }));
  return (await ask(items, title, 'Choose the target column')).label;
}
