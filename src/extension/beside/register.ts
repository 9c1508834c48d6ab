import * as vscode from 'vscode';
import type { Studies } from '../studies';
import type { Panels } from '../views/panels';

export const registerBesideCode: (studies: Studies, panels: Panels) => vscode.Disposable = () =>
  vscode.Disposable.from();
