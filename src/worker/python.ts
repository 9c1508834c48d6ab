import { setPythonHost } from '../models/python/host';
import type { PythonAnswer, PythonChoice, PythonQuestion } from '../protocol/messages/python';

/** Lets the extension host decide on each start of Python. Returns the function that takes its answers. */
export function askHostForPython(
  send: (question: PythonQuestion) => void,
  currentJob: () => object | undefined,
): (answer: PythonAnswer) => void {
  const waiting = new Map<number, (choice: PythonChoice | undefined) => void>();
  let lastId = 0;
  setPythonHost({
    currentJob,
    choose: (file) =>
      new Promise((resolve) => {
        waiting.set(++lastId, resolve);
        send({ type: 'whichPython', id: lastId, file });
      }),
    // This reaches the output channel.
    print: (text) => process.stderr.write(text),
    remedy: 'To use another interpreter, run "Python: Select Interpreter", or set attrix.python.',
  });
  return ({ id, choice }) => {
    waiting.get(id)?.(choice);
    waiting.delete(id);
  };
}
