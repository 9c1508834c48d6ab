import { CLIENT_DEFAULTS } from '../../../protocol/options/client';
import type { ValuedClients } from '../../../protocol/results/client-values';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { valuedFiles } from '../../../protocol/study/valued-files';
import { listOf } from '../../../protocol/words';
import { idleWarnings } from '../../idle-warnings';
import type { Job } from '../../job';
import type { Loader } from '../../setup/loader';
import { valueByLearner } from './by-learner';
import { valueByModels } from './by-models';
import { valueByRounds } from './by-rounds';
import { clientColumns, readClients } from './federation';

export async function valueClients(study: Study, loader: Loader, job: Job): Promise<ValuedClients> {
  const { clientModels, options } = study;
  if (clientModels && options.client !== undefined)
    throw new InputError(
      'Clients are named both by a column and by models. Keep either --client or --client-models.',
    );
  if (clientModels) return withIdleOptions(await valueByModels(study, clientModels, loader, job), study);
  if (options.client !== undefined) {
    const value = options.clientLearner === undefined ? valueByRounds : valueByLearner;
    return withIdleOptions(await value(await readClients(study, options.client, loader, job), job), study);
  }
  const { suggested } = clientColumns(await loader.table(valuedFiles(study).training, study), study.target);
  const hint = suggested.length > 0 ? `, such as ${listOf(suggested, 3)}` : '';
  throw new InputError(
    `This needs clients. Name their column with --client${hint}, or their models with --client-models.`,
  );
}

/** Says which of the options that were given made no difference. */
function withIdleOptions(result: ValuedClients, { options, test, clientModels }: Study): ValuedClients {
  const { method, players, selected } = result;
  const isSelecting = selected && (options.clientsPerRound ?? CLIENT_DEFAULTS.perRound) < players.length;
  const doing = selected ? `${isSelecting ? 'some' : 'all'} clients in each round` : 'one round of models';
  const idle = idleWarnings(`Valuing ${doing} by the method ${method}`, {
    ...(clientModels && { learner: options.clientLearner }),
    ...(!clientModels && result.averaging !== options.averaging && { averaging: options.averaging }),
    ...(!selected && {
      test,
      rounds: options.clientRounds,
      runs: options.clientRuns,
      'clients-per-round': options.clientsPerRound,
      'learning-rate': options.clientRate,
    }),
    ...(!isSelecting && {
      exploration: options.exploration,
      'selection-bonus': options.selectionBonus,
      'selection-floor': options.selectionFloor,
    }),
    ...(!method.startsWith('owen') && { levels: options.owenLevels }),
    ...(method !== 'owen-walks' && { truncation: options.walkTruncation }),
  });
  return { ...result, warnings: [...result.warnings, ...idle] };
}
