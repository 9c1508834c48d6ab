import path from 'node:path';
import * as vscode from 'vscode';
import { countFindings } from '../../protocol/results/audit';
import { isPythonModel } from '../../protocol/study/model-files';
import type { Tab } from '../../protocol/messages/views';
import { COMMANDS } from '../ids';
import type { LazyCore } from '../lazy-core';
import { withoutIcons } from '../plain-text';
import { mentionsAround, type NamedFile, namedFiles, partnerOf, SOURCE_CODE } from './named-files';

const SETTING = 'attrix.codeLens';

/** Offers an analysis above each line that names a model or a table. It loads neither. */
export function showLenses(core: LazyCore): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  /** What each finished audit found, by its table. */
  let verdicts = new Map<string, string>();
  const noticeAudits = (): void => {
    const before = verdicts;
    verdicts = new Map(
      core.sessions.flatMap((session) => {
        const result = session.result('audit');
        return result?.pending.length === 0
          ? [[session.study.data, countFindings(result.findings)] as const]
          : [];
      }),
    );
    if ([...before].join() !== [...verdicts].join()) changed.fire();
  };

  const provideCodeLenses = async (document: vscode.TextDocument): Promise<vscode.CodeLens[]> => {
    if (!vscode.workspace.getConfiguration(undefined, document).get(SETTING)) return [];
    const named = await namedFiles(mentionsAround(document));
    const own = named.filter((mention) => mention.document === document);
    const lineOf = ({ start }: NamedFile): number => document.positionAt(start).line;
    return own.flatMap((mention) => {
      const { file, kind } = mention;
      const partner = partnerOf(mention, named);
      const neighbours = own.filter((other) => lineOf(other) === lineOf(mention));
      // A model and its table on one line are one analysis.
      const earlier = neighbours.slice(0, neighbours.indexOf(mention));
      if (
        earlier.some(
          (other) => other.file === file || (other.file === partner && partnerOf(other, named) === file),
        )
      )
        return [];

      const subject = [file, partner ?? []].flat().map((name) => path.basename(name));
      const lens = (tab: Tab, title: string, verb: string): vscode.CodeLens =>
        new vscode.CodeLens(document.lineAt(lineOf(mention)).range, {
          title: withoutIcons(title),
          tooltip: `${verb}: ${subject.join(' with ')}${subject.some(isPythonModel) ? ', which runs its code in Python' : ''}`,
          command: COMMANDS.analyse,
          arguments: [tab, file, partner],
        });
      const which = neighbours.some((other) => other.file !== file && other.file !== partner)
        ? ` ${subject[0]}`
        : '';
      const verdict = kind === 'data' ? verdicts.get(file) : undefined;
      return [
        lens('Overview', `Attrix: Audit${which}${verdict ? ` (${verdict})` : ''}`, 'Find what is wrong'),
        lens('This row', 'Explain', 'Explain predictions'),
      ];
    });
  };

  return vscode.Disposable.from(
    changed,
    core.onDidChange(noticeAudits),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration(SETTING) && changed.fire(),
    ),
    vscode.languages.registerCodeLensProvider(SOURCE_CODE, {
      provideCodeLenses,
      onDidChangeCodeLenses: changed.event,
    }),
  );
}
