import type { Asked } from '../../../protocol/messages/requests';
import { ruleOptionsSchema } from '../../../protocol/options/rule';
import type { RuleValuesResult, RuleValuesView } from '../../../protocol/results/rule-values';
import { valuedFiles } from '../../../protocol/study/valued-files';
import type { Job, Offer } from '../../job';
import type { Loader } from '../../setup/loader';
import { classesIn, suggestVotes } from './read-votes';
import { valueRules } from './rules';

/** The wish is the validation row to trace. */
export async function ruleValuesView(
  { study, wish }: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<RuleValuesView>,
): Promise<RuleValuesView> {
  const { target, options } = study;
  const { training, validation = training } = valuedFiles(study);
  const table = await loader.table(training, study);
  const choices = {
    columns: table.columns.map(({ name }) => name).filter((name) => name !== target),
    suggested: suggestVotes(table, target, classesIn(await loader.table(validation, study), target)),
  };
  if (!options.votes) return { ...choices, warnings: [] };
  const viewOf = (result: RuleValuesResult): RuleValuesView => ({
    ...choices,
    warnings: result.warnings,
    result,
  });
  const validationRow =
    ruleOptionsSchema.shape.validationRow.catch(undefined).parse(wish) ?? options.validationRow;
  const asked = { ...study, options: { ...options, validationRow, perRow: false } };
  return viewOf(
    await valueRules(asked, loader, job, (partial, isMilestone) =>
      offer?.(() => viewOf(partial()), isMilestone),
    ),
  );
}
