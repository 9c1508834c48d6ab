import * as vscode from 'vscode';
import { Cancelled, InputError } from '../../protocol/errors';
import type { Tab } from '../../protocol/messages/views';
import type { Commands } from '../commands';
import { COMMANDS } from '../ids';
import type { Session } from '../studies/session';
import { startAudit, startStudy } from '../start/study';
import type { Studies } from '../studies/studies';
import type { Panels } from '../views/panels';

/** What lenses, hovers and quick fixes call. A study is named by its table, since a link can hold only text. */
export function linkedCommands(studies: Studies, panels: Panels): Commands {
  const sessionOf = (data: string): Session => {
    const session = studies.sessionOf(vscode.Uri.file(data));
    if (session) return session;
    throw new InputError(
      'That study has been closed. Right-click its table and choose "Attrix: Audit Model".',
    );
  };

  return {
    async [COMMANDS.analyse](tab: Tab, file: string, partner?: string | null) {
      const start = tab === 'Overview' ? startAudit : startStudy;
      await panels.show(await start(studies, file, partner ?? undefined), tab);
    },
    [COMMANDS.showTab]: (data: string, tab: Tab, subject?: string) =>
      panels.show(sessionOf(data), tab, subject),
    [COMMANDS.silence]: (data: string, id: string) => silence(sessionOf(data), id),
  };
}

async function silence(session: Session, id: string): Promise<void> {
  const reason = await vscode.window.showInputBox({
    title: `Silence ${id}`,
    prompt: 'Why is this no problem? The reason is kept in the study.',
    validateInput: (text) => (text.trim() ? undefined : 'Give a reason.'),
  });
  if (reason === undefined) throw new Cancelled();
  await session.set({ silence: { ...session.study.options.silence, [id]: reason.trim() } });
  // The other findings left the Problems panel with the old result, and no view may be there to ask again.
  if (session.activities.audit.state.status === 'idle') await session.run('audit');
}
