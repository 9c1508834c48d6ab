import type { ClientValuesResult } from '../../../protocol/results/client-values';
import type { Asked } from '../../../protocol/messages/requests';
import { valuedFiles } from '../../../protocol/study/valued-files';
import type { Job, Offer } from '../../job';
import type { Loader } from '../../setup/loader';
import { valueClients } from './clients';
import { clientColumns } from './federation';

export async function clientValuesView(
  { study }: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<ClientValuesResult>,
): Promise<ClientValuesResult> {
  const choices = {
    ...clientColumns(await loader.table(valuedFiles(study).training, study), study.target),
    warnings: [],
  };
  if (study.options.client === undefined && !study.clientModels) return choices;
  offer?.(() => choices, true);
  const result = await valueClients(study, loader, job);
  return { ...choices, warnings: result.warnings, result };
}
