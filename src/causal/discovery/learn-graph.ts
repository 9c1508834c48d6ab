/** Proposes a graph from data. */
import type { GraphEdge, SingleGraphEdit } from '../../protocol/graph';
import { arrowsOf, unsettledArrows } from '../equivalence';
import type { CausalGraph } from '../graph';
import { applyGraphEdit } from '../text/edit';
import { parseGraph } from '../text/parse';
import { countScore, gaussianScore, type Score } from './scores';
import { searchGraphs, type SearchMethod } from './search';
import { completeRows, measureVariables, type Variable } from './variables';

export interface LearnOptions {
  method?: SearchMethod;
  /** What the user drew, with one node for each variable, in their order. All of it stays. */
  drawn?: CausalGraph;
  /** The edges of the user's file. Those marked unsettled stay too, but settle no other direction. */
  drawnEdges?: GraphEdge[];
  checkpoint?: () => Promise<void>;
}

export interface LearnedGraph {
  /** The drawn edges and the added ones. */
  graph: CausalGraph;
  /** Strongest first. `gain` is how far BIC would fall without the arrow. */
  added: (GraphEdge & { gain: number })[];
  method: SearchMethod;
  score: Score['name'];
  /** How far BIC lies above that of the drawn graph. */
  gain: number;
  rowCount: number;
  /** Variables to which no edge could be added. */
  leftOut: string[];
  warnings: string[];
}

export async function learnGraph(variables: Variable[], options: LearnOptions = {}): Promise<LearnedGraph> {
  const { method = 'tabu', drawnEdges = [], checkpoint = () => Promise.resolve() } = options;
  const names = variables.map(({ name }) => name);
  const drawn = options.drawn ?? { names, parents: names.map(() => []), confounded: [], mutual: [] };
  const measured = await measureVariables(variables, drawn, checkpoint);
  const { measures, rowCount, leftOut } = measured;
  const canCount =
    measures.flat().every(({ levelCount }) => levelCount > 0) &&
    completeRows(measures.flat(), rowCount).length === rowCount;
  const score = canCount ? countScore(measured) : await gaussianScore(measured, checkpoint);

  const taken = new Set([...arrowsOf(drawn), ...drawn.confounded, ...drawn.mutual].map(String));
  const isFree = (a: number, b: number): boolean =>
    measures[a].length > 0 && measures[b].length > 0 && !taken.has(`${a},${b}`) && !taken.has(`${b},${a}`);
  const { parents, gain } = await searchGraphs({ method, score, start: drawn.parents, isFree, checkpoint });

  const graph = { ...drawn, parents };
  const known = arrowsOf(drawn).filter(
    ([from, to]) =>
      !drawnEdges.some((edge) => edge.unsettled && edge.from === names[from] && edge.to === names[to]),
  );
  const unsettled = new Set(unsettledArrows(graph, known).map(String));
  const added = arrowsOf(graph)
    .filter(([from, to]) => isFree(from, to))
    .map(([from, to]) => ({
      from: names[from],
      to: names[to],
      kind: 'cause' as const,
      unsettled: unsettled.has(`${from},${to}`),
      gain:
        score.of(to, parents[to]) -
        score.of(
          to,
          parents[to].filter((parent) => parent !== from),
        ),
    }))
    .sort((a, b) => b.gain - a.gain);
  const warnings = [...measured.warnings, ...score.warnings];
  return { graph, added, method, score: score.name, gain, rowCount, leftOut, warnings };
}

/** `text` with the added arrows, and with a node for each variable that was searched and had none. */
export function writeLearnedGraph(text: string, { graph, added, leftOut }: LearnedGraph): string {
  const grouped = parseGraph(text).nodes.flatMap(({ columns = [] }) => columns);
  const nodes = graph.names.filter((name) => !leftOut.includes(name) && !grouped.includes(name));
  const edits: SingleGraphEdit[] = [
    { type: 'addNodes', nodes: nodes.map((name) => ({ name })) },
    ...added.map((edge) => ({ type: 'addEdge' as const, ...edge })),
  ];
  return applyGraphEdit(text, { type: 'batch', edits });
}
