/** Awaits a checkpoint whenever the steps that it is told of add up to a few milliseconds. */
export type Pace = (steps: number) => Promise<void> | undefined;

export function paceOf(checkpoint: () => Promise<void>): Pace {
  let done = 0;
  return (steps) => {
    if ((done += steps) < 500_000) return undefined;
    done = 0;
    return checkpoint();
  };
}

/** How many coalitions or subsets a kernel takes between two looks at the pace. */
export const STRIDE = 256;
