import type { ValuedClients } from '../../../protocol/client-values';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options';
import { valuedFiles } from '../../../protocol/valued-files';
import { listOf } from '../../../protocol/words';
import type { Job } from '../../job';
import type { Loader } from '../../loader';
import { valueByColumn } from './by-column';
import { valueByModels } from './by-models';
import { clientColumns } from './federation';

export async function valueClients(study: Study, loader: Loader, job: Job): Promise<ValuedClients> {
  const { clientModels, options } = study;
  if (clientModels && options.client !== undefined)
    throw new InputError(
      'Clients are named both by a column and by models. Keep either --client or --client-models.',
    );
  if (clientModels) return valueByModels(study, clientModels, loader, job);
  if (options.client !== undefined) return valueByColumn(study, options.client, loader, job);
  const { suggested } = clientColumns(await loader.table(valuedFiles(study).training), study.target);
  const hint = suggested.length > 0 ? `, such as ${listOf(suggested, 3)}` : '';
  throw new InputError(
    `This needs clients. Name their column with --client${hint}, or their models with --client-models.`,
  );
}
