/* The worker asks the extension host before it runs a model's code, as trust and the interpreter may have changed. */

export interface PythonChoice {
  /** Default: the Python on the path. */
  command?: string;
  /** The working folder. */
  folder?: string;
}

export interface PythonQuestion {
  type: 'whichPython';
  id: number;
  file: string;
}

export interface PythonAnswer {
  type: 'python';
  id: number;
  /** Undefined if the workspace is not trusted. */
  choice?: PythonChoice;
}
