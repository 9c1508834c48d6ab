/** What DAGitty text means, and what is wrong with it. */
import {
  cycleText,
  edgeKey,
  type GraphDocument,
  type GraphProblem,
  type TextRange,
} from '../../protocol/graph';
import { quote } from '../../protocol/words';
import { cycleFinder } from './cycles';
import { edgeMentions, findAttribute, hasFlag, isDeclaration, nodeMentions } from './mentions';
import { parseSyntax, type Statement, type Syntax } from './syntax';
import { readList } from './tokens';

type Node = GraphDocument['nodes'][number];
type Edge = GraphDocument['edges'][number];

/** Each takes a search of the whole graph. */
const MOST_CYCLES = 20;

export function problemAt(
  { start, end }: TextRange,
  severity: GraphProblem['severity'],
  message: string,
): GraphProblem {
  return { message, severity, range: { start, end } };
}

function readAttributes(node: Node, statement: Statement, problems: GraphProblem[]): void {
  node.latent ||= hasFlag(statement, 'latent', 'unobserved', 'l', 'u');
  const position = findAttribute(statement, 'pos');
  if (position) {
    const [x, y] = (position.value ? readList(position.value) : []).map(Number);
    if (Number.isFinite(x) && Number.isFinite(y)) node.position = { x, y };
    else problems.push(problemAt(position, 'warning', 'A position is two numbers, as in pos="1.5,-2".'));
  }
  const group = findAttribute(statement, 'columns');
  if (group) {
    const columns = group.value ? readList(group.value) : [];
    if (columns.length > 0) node.columns = [...new Set(columns)];
    else problems.push(problemAt(group, 'error', 'A group lists its columns, as in columns="a,b".'));
  }
}

export function readNodes({ body }: Syntax, problems: GraphProblem[] = []): Node[] {
  const nodes = new Map<string, Node>();
  for (const { name, token, statement } of nodeMentions(body)) {
    const node = nodes.get(name) ?? { name, latent: false, ranges: [] };
    nodes.set(name, node);
    node.ranges.push({ start: token.start, end: token.end });
    if (isDeclaration(statement)) readAttributes(node, statement, problems);
  }
  return [...nodes.values()];
}

export function readEdges({ body }: Syntax): Edge[] {
  const edges = new Map<string, Edge>();
  for (const mention of edgeMentions(body)) {
    const { from, to, kind, unsettled, statement, link } = mention;
    const range = { start: statement.terms[link].start, end: statement.terms[link + 1].end };
    const edge = edges.get(edgeKey(mention)) ?? { from, to, kind, unsettled, range };
    edge.unsettled &&= unsettled;
    edges.set(edgeKey(mention), edge);
  }
  return [...edges.values()];
}

function groupProblems(nodes: Node[]): GraphProblem[] {
  const problems: GraphProblem[] = [];
  const groupOf = new Map<string, string>();
  for (const { name, columns = [], ranges } of nodes) {
    for (const column of columns) {
      const other = groupOf.get(column);
      groupOf.set(column, name);
      if (other === undefined) continue;
      const message = `${quote(column)} is in group ${quote(other)} already. Keep it in one group.`;
      problems.push(problemAt(ranges[0], 'error', message));
    }
  }
  for (const { name, ranges } of nodes) {
    const group = groupOf.get(name) ?? name;
    if (group === name) continue;
    const message = `${quote(name)} is part of group ${quote(group)}. Draw its edges on the group.`;
    problems.push(problemAt(ranges[0], 'warning', message));
  }
  return problems;
}

function edgeProblems(edges: Edge[]): GraphProblem[] {
  const problems: GraphProblem[] = [];
  const keys = new Set(edges.map(edgeKey));
  const hasArrow = (from: string, to: string): boolean => keys.has(edgeKey({ from, to, kind: 'cause' }));
  const cycleThrough = cycleFinder(edges);
  const shown = new Set<string>();
  let cycleCount = 0;
  // Backwards, because the arrow written last is the likeliest mistake.
  for (const edge of edges.toReversed()) {
    const { from, to, kind, range } = edge;
    const isShown = shown.has(from) && shown.has(to);
    const cycle = isShown || cycleCount === MOST_CYCLES ? undefined : cycleThrough(edge);
    if (from === to) {
      problems.push(problemAt(range, 'error', `${quote(from)} has an edge to itself. Remove it.`));
    } else if (cycle) {
      cycleCount++;
      cycle.forEach((name) => shown.add(name));
      const message = `The arrows form a cycle: ${cycleText(cycle)}. Remove or reverse one of them.`;
      problems.push(problemAt(range, 'error', message));
    } else if (kind === 'mutual' && (hasArrow(from, to) || hasArrow(to, from))) {
      const message = `${quote(from)} and ${quote(to)} also have an arrow, which overrules this edge. Remove one.`;
      problems.push(problemAt(range, 'warning', message));
    }
  }
  return problems;
}

/** Never throws: faulty text gives what could be read, and the problems in the order of the text. */
export function parseGraph(text: string): GraphDocument {
  const syntax = parseSyntax(text);
  const found = [...syntax.problems];
  const nodes = readNodes(syntax, found);
  const edges = readEdges(syntax);
  const problems = [...found, ...groupProblems(nodes), ...edgeProblems(edges)];
  return { nodes, edges, problems: problems.sort((a, b) => a.range.start - b.range.start) };
}

/** The line of an offset, from 1. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
