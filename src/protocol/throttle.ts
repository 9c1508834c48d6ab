/** Returns a function that says yes at most once in this many milliseconds. */
export function throttle(milliseconds: number): () => boolean {
  let next = 0;
  return () => {
    if (performance.now() < next) return false;
    next = performance.now() + milliseconds;
    return true;
  };
}
