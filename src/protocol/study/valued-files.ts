import type { Sources } from './sources';

/** Which table is valued, and against which. A study that names its training data values that against its data. */
export function valuedFiles({ data, train, validation }: Sources): { training: string; validation?: string } {
  return train === undefined
    ? { training: data, validation }
    : { training: train, validation: validation ?? data };
}

export const GZIP_ENDING = /\.gz(ip)?$/i;

/** The ending of a table's cleaned copy: its own if it is text, and else that of CSV. */
export function copyEnding(file: string): string {
  const [ending] = /\.(tsv|tab|txt|jsonl|ndjson)$/i.exec(file.replace(GZIP_ENDING, '')) ?? ['.csv'];
  return ending.toLowerCase();
}
