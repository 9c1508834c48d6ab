import * as vscode from 'vscode';
import { type AuditResult, type Finding, KIND_TITLES } from '../../protocol/results/audit';
import { isSameFile, isTextTable, openDocument } from '../files/files';
import { COMMANDS } from '../ids';
import type { Session } from '../studies/session';
import type { Studies } from '../studies/studies';
import { commandAddress } from './markdown';
import { marksOf, MOST_MARKED_ROWS } from './marks';
import { toRange } from './ranges';

const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
};

interface Problem {
  file: string;
  finding: Finding;
  diagnostic: vscode.Diagnostic;
}

interface Shown {
  result: AuditResult;
  problems: Problem[];
}

/** Keeps each study's findings in the Problems panel, with quick fixes. */
export function showProblems(studies: Studies): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('attrix-findings');
  const shown = new Map<Session, Shown>();

  const publish = (): void => {
    const problems = [...shown.values()].flatMap(({ problems }) => problems);
    collection.clear();
    // Entries for the same file are merged.
    collection.set(problems.map(({ file, diagnostic }) => [vscode.Uri.file(file), [diagnostic]] as const));
  };
  const place = async (session: Session, result: AuditResult): Promise<void> => {
    const entry = { result, problems: shown.get(session)?.problems ?? [] };
    shown.set(session, entry);
    const found = await Promise.all([
      problemsIn('data', session, result),
      problemsIn('train', session, result),
    ]);
    entry.problems = found.flat();
    if (shown.get(session) === entry) publish();
  };
  const update = (): void => {
    for (const session of new Set([...shown.keys(), ...studies.sessions])) {
      const result = studies.sessions.includes(session) ? session.result('audit') : undefined;
      if (result === shown.get(session)?.result) continue;
      if (result) void place(session, result);
      else if (shown.delete(session)) publish();
    }
  };
  /** While there are unsaved edits, the editor moves the marks along. When they are gone, lines hold again. */
  const placeAgain = ({ uri, isDirty, isClosed }: vscode.TextDocument): void => {
    if (isDirty && !isClosed) return;
    for (const [session, { result, problems }] of shown)
      if (problems.some(({ file }) => isSameFile(uri, file))) void place(session, result);
  };

  const provideCodeActions: vscode.CodeActionProvider['provideCodeActions'] = ({ uri }, _, { diagnostics }) =>
    [...shown].flatMap(([session, { problems }]) => {
      const here = problems.filter(
        ({ file, diagnostic }) =>
          isSameFile(uri, file) && diagnostics.some(({ message }) => message === diagnostic.message),
      );
      return [...new Map(here.map((problem) => [problem.finding, problem])).values()].flatMap((problem) =>
        quickFixes(session, problem),
      );
    });

  return vscode.Disposable.from(
    collection,
    studies.onDidChange(update),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      // The first edit is reported before the document counts as edited.
      if (contentChanges.length === 0) placeAgain(document);
    }),
    vscode.workspace.onDidCloseTextDocument(placeAgain),
    vscode.languages.registerCodeActionsProvider(
      { scheme: 'file', pattern: '**/*.{csv,CSV,tsv,TSV,tab,txt,jsonl,ndjson}' },
      { provideCodeActions },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  );
}

async function problemsIn(
  source: Finding['file'],
  session: Session,
  result: AuditResult,
): Promise<Problem[]> {
  const { data, [source]: file } = session.study;
  const findings = result.findings.filter((finding) => finding.file === source);
  if (file === undefined || findings.length === 0) return [];
  const rows = findings.flatMap(({ anchor, rows }) =>
    anchor === 'rows' ? rows.slice(0, MOST_MARKED_ROWS) : [],
  );
  const hasPlaces = isTextTable(file) && !openDocument(file)?.isDirty;
  const layout = hasPlaces ? await session.layoutOf(file, rows) : undefined;
  return findings.flatMap((finding) =>
    marksOf(finding, layout).map(({ span, message }) => {
      const diagnostic = new vscode.Diagnostic(toRange(span), message, SEVERITIES[finding.severity]);
      // The editor has no quick fixes for a file that is not text, but this link works there too.
      const target = vscode.Uri.parse(commandAddress(COMMANDS.showTab, data, 'Overview', finding.id));
      return {
        file,
        finding,
        diagnostic: Object.assign(diagnostic, { source: 'Attrix', code: { value: finding.kind, target } }),
      };
    }),
  );
}

function quickFixes({ study: { data } }: Session, { finding, diagnostic }: Problem): vscode.CodeAction[] {
  const kind = KIND_TITLES[finding.kind].toLowerCase();
  const fix = (title: string, command: string, ...values: unknown[]): vscode.CodeAction => ({
    title,
    kind: vscode.CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    command: { title, command, arguments: values },
  });
  return [
    {
      ...fix(`Show the evidence (${kind})`, COMMANDS.showTab, data, 'Overview', finding.id),
      isPreferred: true,
    },
    fix(`Silence this finding (${kind})…`, COMMANDS.silence, data, finding.id),
  ];
}
