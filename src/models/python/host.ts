import type { PythonChoice } from '../../protocol/messages/python';

/** Whoever runs Attrix decides whether a model's code may run, and where. No file has a say in that. */
export interface PythonHost {
  /** Asked before each start of an interpreter. Undefined means that the workspace is not trusted. */
  choose(file: string): Promise<PythonChoice | undefined>;
  /** Gets whatever the user's code prints. */
  print(text: string): void;
  /** A sentence on how to choose another interpreter here. */
  remedy: string;
  /** Stands for the job that is computing, where there is more than one. */
  currentJob?(): object | undefined;
}

let host: PythonHost | undefined;

export function setPythonHost(chosen: PythonHost): void {
  host = chosen;
}

/** Until a host is set, no code runs. */
export function pythonHost(): PythonHost | undefined {
  return host;
}
