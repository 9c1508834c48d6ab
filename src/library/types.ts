/* The build copies this file into the published declarations, so it imports nothing. */

/** A command's fields, or a study file and any fields that override it. */
export type Input<Fields> = (Fields & { study?: undefined }) | (Partial<Fields> & { study: string });

/** What Attrix needs of an `AbortSignal`. */
export interface Signal {
  readonly reason: unknown;
  throwIfAborted(): void;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** How a command is run. */
export interface RunOptions {
  /** Stops the command, whose promise then rejects with the signal's reason. */
  signal?: Signal;
  /** Called up to ten times a second. A command with several stages may count each from zero. */
  onProgress?: (progress: { done: number; total: number }) => void;
  /** Also saves the result, in the format that the file's ending names. */
  out?: string;
  /** The interpreter for a model in Python. Default: python3 on the path. */
  python?: string;
  /** For a command that trains: a folder that keeps trained explainers for reuse. */
  explainers?: string;
  /** For `explain`: only stretch I of N of the rows, such as `0/4`. */
  shard?: string;
}

/** What every result has. Its other fields are on the command's page in the manual. */
export interface Result {
  schemaVersion: number;
  analysis: string;
  warnings: string[];
  [field: string]: unknown;
}

export interface PredictResult extends Result {
  classes?: string[];
  /** For each row a number, or an array in the order of `classes`. */
  predictions: (number | number[])[];
}

export interface ExplainResult extends Result {
  features: string[];
  class?: string;
  unit: string;
  exact: boolean;
  converged: boolean;
  modelRows: number;
  /** `values` and `standardErrors` are in the order of `features`. */
  rows: { row: number; prediction: number; baseline: number; values: number[]; standardErrors: number[] }[];
}

export interface AuditResult extends Result {
  summary: string;
  /** Worst first. */
  findings: {
    id: string;
    kind: string;
    severity: 'error' | 'warning' | 'info';
    columns: string[];
    rows: number[];
    message: string;
    remedy: string;
  }[];
}

export interface StabilityResult extends Result {
  features: string[];
  /** The features from the highest down, and how many leading ranks are certified. */
  rows: { row: number; ranking: string[]; certified: number }[];
}

export interface InteractionsResult extends Result {
  rows: { row: number; interactions: { features: string[]; value: number; standardError: number }[] }[];
}

export interface ImportanceResult extends Result {
  features: string[];
  values: number[];
  standardErrors: number[];
}

/** These fields are missing if only the columns were compared. */
export interface DriftResult extends Result {
  mechanisms?: string[];
  values?: number[];
  standardErrors?: number[];
  total?: number;
}

export interface RowValuesResult extends Result {
  /** One for each training row, and null for one that was not valued. */
  values: (number | null)[];
  standardErrors: (number | null)[];
}

export interface PlayerValuesResult extends Result {
  players: string[];
  values: number[];
  standardErrors: number[];
}
