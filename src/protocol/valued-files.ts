import type { Sources } from './options';

/** Which table is valued, and against which. A study that names its training data values that against its data. */
export function valuedFiles({ data, train, validation }: Sources): { training: string; validation?: string } {
  return train === undefined
    ? { training: data, validation }
    : { training: train, validation: validation ?? data };
}
