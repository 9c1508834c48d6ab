import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { piecesKindOf, piecesSourcesSchema } from '../../protocol/study/pieces-sources';
import { sourcesSchema } from '../../protocol/study/sources';
import { listOf } from '../../protocol/words';
import type { Analysis } from '../analysis';
import { type Job, withoutProgress } from '../job';
import type { Loader } from '../setup/loader';
import type { Report } from '../output/report';
import { selectOneRow, selectRows } from '../setup/selection';
import { emptinessOf, focusOn } from './focus';
import { GIVEN_TEXT } from './opener';
import { PIECES_COMMANDS, type PiecesCommand } from './refusals';
import { type Part, piecesReport } from './report';

/** How many budgets a command spends on a row, for its progress. Trust counts its checks itself. */
const BUDGETS: Partial<Record<PiecesCommand, number>> = {
  explain: 1,
  interactions: 1,
  stability: 1,
  faithfulness: 2,
};

/** The same commands. Those that make sense for an image or a text now take one. */
export function alsoForPieces(analyses: Record<string, Analysis>): Record<string, Analysis> {
  const widened = PIECES_COMMANDS.map((name): [string, Analysis] => [name, widen(name, analyses[name])]);
  return { ...analyses, ...Object.fromEntries(widened) };
}

function widen(name: PiecesCommand, analysis: Analysis): Analysis {
  const { data } = sourcesSchema.shape;
  return {
    ...analysis,
    sources: (analysis.sources ?? sourcesSchema).extend({
      data: data.optional().meta(data.meta() ?? {}),
      ...piecesSourcesSchema.shape,
    }),
    run(study: Omit<Study, 'data'> & { data?: string }, loader, job, batch) {
      const data = study.data ?? (study.text && GIVEN_TEXT);
      if (data === undefined) throw new InputError('--data is missing. Add it, or give a --text.');
      if (piecesKindOf(study) && batch?.shard)
        throw new InputError('--shard takes a table. Split texts among runs with --rows.');
      if (piecesKindOf(study)) return runOnPieces(name, analysis, { ...study, data }, loader, job);
      const idle = Object.keys(piecesSourcesSchema.parse(study));
      if (idle.length === 0) return analysis.run({ ...study, data }, loader, job, batch);
      throw new InputError(
        `A table has no use for ${listOf(idle)}. Leave that out, or name the column that holds texts with --text-column.`,
      );
    },
  };
}

/** Each text has pieces of its own, so the analysis runs once for each row. */
async function runOnPieces(
  name: PiecesCommand,
  analysis: Analysis,
  study: Study,
  loader: Loader,
  job: Job,
): Promise<Report> {
  if (name === 'stability' && study.options.method === 'lime')
    throw new InputError('Stable LIME needs the columns of a table. Use the method "glime-binomial".');
  const table =
    study.text === undefined && study.textColumn !== undefined
      ? await loader.table(study.data, study)
      : (await loader.pieces(study)).data.table;
  const rows =
    name === 'trust' ? [selectOneRow(study.options.rows, table)] : selectRows(study.options.rows, table);
  const inner = name === 'trust' ? job : withoutProgress(job);

  const parts: Part[] = [];
  const skipped: number[] = [];
  for (const [done, row] of rows.entries()) {
    if (rows.length > 1) job.progress(done, rows.length);
    let [answered, expected] = [0, 0];
    const focus = await focusOn(study, row, loader, (count) => {
      if (rows.length === 1 && expected > 0) job.progress(Math.min(expected, (answered += count)), expected);
      return job.checkpoint();
    });
    expected = (BUDGETS[name] ?? 0) * focus.study.options.budget;
    const emptiness = name === 'predict' ? undefined : emptinessOf(focus);
    if (!emptiness)
      parts.push({ subject: focus.subject, report: await analysis.run(focus.study, focus.loader, inner) });
    else if (skipped.push(row) === rows.length) throw emptiness;
  }
  return piecesReport(name, parts, skipped);
}
