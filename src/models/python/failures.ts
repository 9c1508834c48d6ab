import * as z from 'zod';
import { InputError } from '../../protocol/errors';

/** An exception, as the bridge reports it. */
export const failureSchema = z.object({
  kind: z.string(),
  /** As Python prints it below the traceback. */
  summary: z.string(),
  message: z.string(),
  traceback: z.string(),
  /** It was raised while the model's own pickle was read. */
  isUnpickling: z.boolean(),
});
export type Failure = z.infer<typeof failureSchema>;

/** The user's code raised an exception. The interpreter is still there. */
export class PythonError extends InputError {}

export function describeFailure(
  name: string,
  failure: Failure,
  command: string,
  remedy: string,
): PythonError {
  const { kind, summary, message, traceback } = failure;
  if (kind === 'Refusal') return new PythonError(`${name} ${message}`);
  const advice = adviceOn(failure, command, remedy);
  // Python's marks under a line point at nothing once a view has wrapped it.
  const lines = traceback.replace(/\n[ ~^]+$/gm, '');
  const trace = lines && `Traceback (most recent call last):\n${lines}`;
  return new PythonError(
    [`${name} failed in Python: ${summary}`, advice, trace].filter(Boolean).join('\n\n'),
  );
}

function adviceOn(
  { kind, message, traceback, isUnpickling }: Failure,
  command: string,
  remedy: string,
): string | undefined {
  if (kind === 'ModuleNotFoundError')
    return `The interpreter is "${command}". Install the module there. ${remedy}`;
  if (kind === 'AttributeError' && message.includes("'__main__'")) {
    return (
      'The pickle refers to code in the script that saved it. Move that code to a module beside the pickle, ' +
      'and save the model again.'
    );
  }
  if (kind === 'NotFittedError') return 'Fit the model before you save it.';
  if (kind === 'EOFError' && message.includes('reading a line'))
    return 'Attrix gives the model no standard input. Remove the call of input().';
  if (!isUnpickling) return undefined;
  // Unknown instructions show as a failed look-up in the unpickler's own loop.
  const lastFile = [...traceback.matchAll(/^ {2}File "(.*)"/gm)].at(-1)?.[1] ?? '';
  if (
    /UnpicklingError|EOFError/.test(kind) ||
    (/KeyError|IndexError/.test(kind) && lastFile.endsWith('pickle.py'))
  )
    return 'The file is no pickle, or is truncated. Copy or save it again.';
  return undefined;
}
