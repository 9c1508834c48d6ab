import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { InputError, messageOf } from '../../../protocol/errors';
import { filesOf } from '../../../protocol/study/sources';
import { valuedFiles } from '../../../protocol/study/valued-files';
import { checkDestination } from '../../output/save';
import type { Assignment } from '../rows/method';
import { digestOf } from './basis';
import { readState, type State, writeState } from './state';

export interface Store {
  state?: State;
  /** What went wrong with a file that is Attrix's own to replace. */
  warnings: string[];
  save(state: State): Promise<void>;
}

/** The `named` file, or else one in the job's folder. Undefined if values are not kept. */
export async function openStore(
  { method, study, standIn, job: { folder } }: Assignment,
  named?: string,
): Promise<Store | undefined> {
  if (named !== undefined) {
    await checkDestination(named, filesOf(study));
    return { state: await readState(named), warnings: [], save: (state) => writeState(named, state) };
  }
  if (folder === undefined) return undefined;
  // A glance at another method or learner must not cost the values that took minutes.
  const key = digestOf([valuedFiles(study).training, method, standIn.name, standIn.metric]);
  const file = path.join(folder, `${key}-row-state.json`);
  const warnings: string[] = [];
  const state = await readState(file).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    warnings.push('The saved values could not be read, so the rows were valued afresh.');
    return undefined;
  });
  const save = (next: State): Promise<void> =>
    mkdir(folder, { recursive: true })
      .then(() => writeState(file, next))
      .catch(
        (error: unknown) =>
          void warnings.push(`The values were not saved for later edits. ${messageOf(error)}`),
      );
  return { state, warnings, save };
}
