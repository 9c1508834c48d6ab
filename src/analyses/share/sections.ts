import path from 'node:path';
import { InputError } from '../../protocol/errors';
import { fromLosslessJson, toLosslessJson } from '../../protocol/lossless';
import type { Study } from '../../protocol/options/options';
import {
  type ReportResult,
  SECTION_NAMES,
  type SectionName,
  type Sections,
} from '../../protocol/results/report';
import { RESULT_VERSION } from '../../protocol/results/results';
import { filesOf } from '../../protocol/study/sources';
import { audit } from '../audit/audit';
import { drift } from '../drift/drift';
import { explainRows } from '../explain/explain';
import { openInquiry } from '../explain/inquiry';
import { explainOneRow } from '../explain/one-row';
import { manyRowsOf, manyRowsView } from '../explain/views';
import { featuresView } from '../importance/view';
import { inspect } from '../setup/inspect';
import { withExactPartners } from '../interactions/partners';
import { type Job, withoutProgress } from '../job';
import type { Loader } from '../setup/loader';
import { compare } from '../probe/compare/compare';

/** Works out what a report always holds, as far as the study allows, unless it is `known` already. */
export async function gatherReport(
  { study, row, known = {} }: { study: Study; row: number; known?: Sections },
  loader: Loader,
  job: Job,
): Promise<ReportResult> {
  const inspection = await inspect(loader, study);
  if (inspection.problem) throw new InputError(inspection.problem);
  const sections = { ...known };
  const warnings: string[] = [];
  const add = async <Name extends SectionName>(
    name: Name,
    title: string,
    isPossible: boolean,
    compute: (quiet: Job) => Promise<Sections[Name]>,
  ): Promise<void> => {
    job.progress(SECTION_NAMES.indexOf(name), SECTION_NAMES.indexOf('row') + 1);
    try {
      if (isPossible) sections[name] ??= await compute(withoutProgress(job));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(`The report lacks ${title}. ${error.message}`);
    }
  };

  const hasModel = study.model !== undefined;
  // `rows` chooses the row to show, and must not narrow the other sections to it.
  const whole = { ...study, options: { ...study.options, rows: undefined } };
  await add('audit', 'the audit', hasModel, (quiet) => audit(whole, loader, quiet));
  whole.target ??= sections.audit?.target;
  await add('importance', 'importance', whole.target !== undefined, (quiet) =>
    featuresView({ study: whole, row }, loader, quiet),
  );
  await add('manyRows', 'the attributions of many rows', hasModel, async (quiet) => {
    const inquiry = await openInquiry(whole, loader, quiet);
    const rows = manyRowsOf(inquiry, false);
    const view = manyRowsView(inquiry.question.setup, await explainRows(inquiry, rows, quiet), rows.length);
    return withExactPartners(view, inquiry, quiet);
  });
  await add('drift', 'the drift', study.new !== undefined, (quiet) => drift(whole, loader, quiet));
  await add('comparison', 'the comparison', study.otherModel !== undefined, (quiet) =>
    compare(whole, undefined, loader, quiet),
  );
  await add('row', `row ${row}`, hasModel, (quiet) => explainOneRow(whole, row, loader, quiet));
  const result: ReportResult = {
    schemaVersion: RESULT_VERSION,
    analysis: 'report',
    warnings,
    study: { ...whole, graphText: undefined },
    row,
    inspection,
    sections,
  };
  return withoutFolders(result, filesOf(study));
}

/** A report goes to other people, who need not learn the author's folders. Messages and commands name them too. */
function withoutFolders(result: ReportResult, files: string[]): ReportResult {
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  const text = files
    .toSorted((a, b) => b.length - a.length)
    .reduce(
      (json, file) => json.replaceAll(inJson(file), () => inJson(path.basename(file))),
      toLosslessJson(result),
    );
  return fromLosslessJson(text) as ReportResult;
}
