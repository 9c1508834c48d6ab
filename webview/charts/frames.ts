const waiting: (() => void)[] = [];

/** Does some work after the next frame that has no other, so that input is answered in between. */
export function inOwnFrame(work: () => void, signal: AbortSignal): void {
  const unlessAborted = (): void => (signal.aborted ? undefined : work());
  if (waiting.push(unlessAborted) === 1) awaitFrame();
}

/** A task that is queued in a frame's callback runs once that frame has been painted. */
function awaitFrame(): void {
  requestAnimationFrame(() =>
    setTimeout(() => {
      const work = waiting.shift()!;
      if (waiting.length > 0) awaitFrame();
      work();
    }),
  );
}
