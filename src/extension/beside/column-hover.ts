import path from 'node:path';
import * as vscode from 'vscode';
import { filesOf } from '../../protocol/study/sources';
import type { Inspection } from '../../protocol/messages/requests';
import { columnsOf } from '../start/columns';
import { isTextTable, isTrainingFile } from '../files/files';
import { COMMANDS } from '../ids';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import { describeColumn, type Link } from './column-text';
import { commandLink, escape } from './markdown';
import { mentionsAround, type NamedFile, namedFiles, partnerOf } from './named-files';

const NEEDED = [
  ['manyRows', 'Its importance'],
  ['audit', 'The audit'],
] as const;
/** How long a hover waits for results that it has just asked for. */
const PATIENCE_MS = 1000;
const MOST_STUDIES = 3;
/** Other formats are read in full to learn their columns, which a hover must not cost. */
const MOST_PACKED_BYTES = 20e6;

/** Hovering a quoted column name shows its importance and findings. */
export function columnHovers(studies: Studies): vscode.HoverProvider {
  return {
    async provideHover(document, position) {
      const mentions = mentionsAround(document);
      const offset = document.offsetAt(position);
      const hovered = mentions.find(
        (at) => at.document === document && at.start <= offset && offset < at.end,
      );
      if (!hovered) return undefined;
      const column = hovered.text;
      const named = await namedFiles(mentions);
      if (named.some(({ start, document: owner }) => owner === document && start === hovered.start))
        return undefined;

      const knowing = studies.sessions.flatMap((session) => {
        const inspection = session.activities.inspect.state.value;
        const isKnown = inspection?.columns.includes(column) || inspection?.features.includes(column);
        return inspection && isKnown ? { session, inspection } : [];
      });
      const meant = knowing.filter(({ session }) =>
        named.some(({ file }) => file === session.file || filesOf(session.study).includes(file)),
      );
      // A study that the source does not name may have a namesake of the column, so the source's tables go first.
      const offer = meant.length === 0 ? await offerStudy(column, named, studies) : undefined;
      const chosen = (meant.length > 0 ? meant : knowing).slice(0, MOST_STUDIES);
      const sections = offer
        ? [offer]
        : await Promise.all(chosen.map((at) => report(column, at.session, at.inspection)));
      const range = new vscode.Range(document.positionAt(hovered.start), document.positionAt(hovered.end));
      return sections.length > 0 ? new vscode.Hover(sections, range) : undefined;
    },
  };
}

function markdown(paragraphs: string[], command: string): vscode.MarkdownString {
  const text = new vscode.MarkdownString(paragraphs.join('\n\n'), true);
  text.isTrusted = { enabledCommands: [command] };
  return text;
}

async function report(
  column: string,
  session: Session,
  inspection: Inspection,
): Promise<vscode.MarkdownString> {
  const needed = session.study.model === undefined ? [] : NEEDED;
  const started = needed
    .filter(([name]) => session.activities[name].state.status === 'idle')
    .map(([name]) => session.run(name));
  await Promise.race([Promise.all(started), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);

  const { study } = session;
  const link: Link = (title, ...place) => commandLink(title, COMMANDS.showTab, study.data, ...place);
  const known = {
    study,
    inspection,
    manyRows: session.result('manyRows'),
    importance: session.result('importance'),
    audit: session.result('audit'),
  };
  const unfinished = needed.flatMap(([name, title]) => {
    const { status, message } = session.activities[name].state;
    if (status === 'running') return `$(loading~spin) ${title} is being worked out. Hover again in a moment.`;
    return status === 'failed' ? `$(error) ${escape(message ?? '')}` : [];
  });
  const model = study.model === undefined ? '' : `, for ${path.basename(study.model)}`;
  const heading = `**${escape(column)}** ${escape(`in ${session.title}${model}`)}`;
  return markdown(
    [heading, ...describeColumn(column, known, link), ...new Set(unfinished)],
    COMMANDS.showTab,
  );
}

async function offerStudy(
  column: string,
  named: NamedFile[],
  studies: Studies,
): Promise<vscode.MarkdownString | undefined> {
  const tables = new Map(named.filter(({ kind }) => kind === 'data').map((table) => [table.file, table]));
  for (const table of [...tables.values()].sort(
    (a, b) => +isTrainingFile(a.file) - +isTrainingFile(b.file),
  )) {
    const { file } = table;
    if (
      !isTextTable(file) &&
      (await vscode.workspace.fs.stat(vscode.Uri.file(file))).size > MOST_PACKED_BYTES
    )
      continue;
    const columns = await columnsOf(studies.worker, file).catch(() => undefined);
    if (!columns?.includes(column)) continue;
    const link = commandLink(
      'Audit with Attrix',
      COMMANDS.analyse,
      'Overview',
      file,
      partnerOf(table, named),
    );
    const heading = `**${escape(column)}** is a column of ${escape(path.basename(file))}.`;
    return markdown([heading, `${link} to see its importance and findings here.`], COMMANDS.analyse);
  }
  return undefined;
}
