import fs from 'node:fs';
import fc from 'fast-check';
import { parseGraph } from '../../../src/causal/text/parse';
import { newEdge } from '../../../webview/graph/spotlight';

export const SAMPLE_TEXT = fs.readFileSync('media/sample/loans.dag', 'utf8');

/** What the extension sends for a text. */
export function graphMessage(text: string) {
  const { nodes, edges, problems } = parseGraph(text);
  const error = problems.find(({ severity }) => severity === 'error')?.message;
  return { type: 'graph' as const, nodes, edges, unknown: [], error };
}

/** Acyclic graphs of up to 40 nodes, some with names that objects have as properties. */
export const graphs = fc.integer({ min: 2, max: 40 }).chain((size) => {
  const names = Array.from(
    { length: size },
    (_, index) => ['constructor', '__proto__'][index] ?? `x${index}`,
  );
  const index = fc.nat(size - 1);
  return fc.array(fc.tuple(index, index), { maxLength: 2 * size, size: 'max' }).map((pairs) => ({
    names,
    edges: pairs
      .filter(([a, b]) => a !== b)
      .map(([a, b]) => newEdge(names[Math.min(a, b)], names[Math.max(a, b)])),
  }));
});
