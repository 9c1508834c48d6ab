import type { Analysis, ShardName } from '../analyses/analysis';
import { Loader, noticingChanges } from '../analyses/setup/loader';
import { type Job, UNWATCHED } from '../analyses/job';
import { plainLines, type Report } from '../analyses/output/report';
import { checkDestination, formatOf, jsonOf, type OwnFormat, saveReport } from '../analyses/output/save';
import { setPythonHost } from '../models/python/host';
import type { Study } from '../protocol/options/options';
import { filesOf, studySourcesSchema } from '../protocol/study/sources';
import { ProgressBar } from './progress-bar';
import { terminalHost } from './python';
import { forTerminal, jsonForTerminal } from './terminal';

export interface Streams {
  stdout: { write(text: string): unknown };
  stderr: { isTTY?: boolean; write(text: string): unknown };
}

/** A program that runs a command through the library. Its fields take the place of flags. */
export interface Caller {
  fields: Record<string, unknown>;
  job: Job;
}

/** The flags that say how a command is run, and not what it asks. */
export interface Output {
  json?: boolean;
  out?: string;
  explainers?: string;
  python?: string;
  shard?: ShardName;
}

/** Refuses a destination before the work, and not after it. */
export async function checkOutput(
  { out }: Output,
  own: OwnFormat | undefined,
  inputs: string[],
): Promise<void> {
  if (out === undefined) return;
  formatOf(out, own);
  await checkDestination(out, inputs);
}

/** The files that a result must not overwrite. */
export function inputsOf({ ownFormat }: Analysis, study: Study): string[] {
  // Files that only one command takes, such as a cleaned copy, are no sources of a study.
  const own = Object.entries(study).flatMap(([key, value]) =>
    typeof value === 'string' && !(key in studySourcesSchema.shape) ? [value] : [],
  );
  // A learned graph holds all of the drawn one, so it may take its place.
  return [...filesOf(ownFormat === '.dag' ? { ...study, graph: undefined } : study), ...own];
}

export async function runAnalysis(
  analysis: Analysis,
  study: Study,
  output: Output,
  streams: Streams,
  caller?: Caller,
): Promise<Report> {
  const { out, shard, explainers, python } = output;
  const bar = new ProgressBar(streams.stderr);
  const job = {
    ...UNWATCHED,
    progress: (done: number, total: number) => bar.update(done, total),
    ...caller?.job,
    folder: explainers,
  };
  const write = (text: string): void => {
    bar.clear();
    streams.stderr.write(text);
  };
  setPythonHost(terminalHost(python, write));
  const batch = { out, shard, tell: (text: string) => write(`${forTerminal(text)}\n`) };
  const run = (): Promise<Report> => analysis.run(study, new Loader(), job, batch);
  const report = await noticingChanges(study, run).finally(() => bar.clear());
  await deliver(report, analysis.ownFormat, output, streams).catch((error: unknown) => {
    report.scratch?.close(false);
    throw error;
  });
  report.scratch?.close(true);
  return report;
}

export const warningLine = (warning: string): string => `warning: ${forTerminal(plainLines([warning]))}\n`;

export async function deliver(
  report: Report,
  own: OwnFormat | undefined,
  { json, out }: Output,
  { stdout, stderr }: Streams,
): Promise<void> {
  for (const warning of report.result.warnings) stderr.write(warningLine(warning));
  if (out !== undefined) {
    await saveReport(report, out, own);
    stderr.write(`Saved ${out}\n`);
  }
  if (json) for (const piece of jsonOf(report)) stdout.write(jsonForTerminal(piece));
  // A write that fills the disk is cut short in silence, and only the next one fails.
  else if (out === undefined) for (const piece of [forTerminal(report.text()), '\n']) stdout.write(piece);
}
