/** As a share of the largest output. Threads that add single floats in another order stay below it. */
const ROUNDING = 1e-5;

/** Warns of a model that answers differently when `ask` puts the same input to it twice. */
export async function unsteadyWarnings(name: string, ask: () => Promise<Float64Array>): Promise<string[]> {
  const first = await ask();
  const second = await ask();
  let [gap, largest] = [0, 0];
  first.forEach((value, at) => {
    // Outputs that are not finite are refused where their rows are used.
    if (!Number.isFinite(value - second[at])) return;
    gap = Math.max(gap, Math.abs(value - second[at]));
    largest = Math.max(largest, Math.abs(value));
  });
  if (gap <= ROUNDING * largest) return [];
  return [
    `${name} answers differently each time: asked twice about the same input, it differed by up to ` +
      `${Number(gap.toPrecision(2))}. Results will not repeat, and their errors leave this noise out. ` +
      'Turn off its dropout or sampling, or fix its seed.',
  ];
}
