import '@vscode/codicons/dist/codicon.css';
import type { ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import { config } from 'zod';
import './styles/base.css';

// The content policy forbids the generated code with which zod would speed itself up.
config({ jitless: true });

export function mount(page: ReactElement): void {
  createRoot(document.getElementById('root')!).render(page);
}
