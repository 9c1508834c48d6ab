import path from 'node:path';
import type { PythonHost } from '../models/python/host';
import { forTerminal } from './terminal';

export const PYTHON_HELP =
  'The interpreter for a model in Python (.joblib, .pkl, FILE.py:NAME). Default: python3 on the path.';

/** Naming a file on the command line is consent to run it, but a study may name one too, so it is always said. */
export function terminalHost(command: string | undefined, print: (text: string) => void): PythonHost {
  const announced = new Set<string>();
  return {
    choose(file) {
      if (!announced.has(file))
        print(`note: Opening ${forTerminal(path.basename(file))} runs its code in Python.\n`);
      announced.add(file);
      return Promise.resolve({ command });
    },
    print,
    remedy: 'To use another interpreter, name it with --python.',
  };
}
