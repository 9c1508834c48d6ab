/** Imports Graphviz's DOT. */
import {
  type AttributeASTNode,
  type ClusterStatementASTNode,
  type CommentASTNode,
  type EdgeASTNode,
  type GraphASTNode,
  parse,
} from 'ts-graphviz/ast';
import { InputError, messageOf } from '../../protocol/errors';
import { edgeKey, type GraphEdge } from '../../protocol/graph';
import { checkLimit, checkNesting } from '../../protocol/limits';
import { writeEdge } from './edit-edges';
import { writeNode } from './edit-nodes';

type Attributes = Record<string, string | undefined>;

interface Drawing {
  fileName: string;
  directed: boolean;
  nodes: Map<string, Attributes>;
  edges: GraphEdge[];
}

interface Fault {
  location?: { start: { line: number } };
  cause?: Fault;
}

function parseDot(dot: string, fileName: string): GraphASTNode {
  checkLimit('document', dot.length, `${fileName} has`);
  checkNesting(dot, `${fileName} has`);
  try {
    const { children } = parse(dot.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'), { maxASTNodes: 0 });
    return children.find((child) => child.type === 'Graph')!;
  } catch (error) {
    const line = ((error as Fault).location ?? (error as Fault).cause?.location)?.start.line;
    const place = line ? `${fileName}, line ${line}` : fileName;
    throw new InputError(`${place}: this is not valid DOT. ${messageOf(error)}`, { cause: error });
  }
}

function attributesOf(children: (AttributeASTNode | CommentASTNode)[]): Attributes {
  return Object.fromEntries(
    children.flatMap((child) =>
      child.type === 'Attribute' && child.value.quoted !== 'html'
        ? [[child.key.value, child.value.value]]
        : [],
    ),
  );
}

function addEdges(drawing: Drawing, { targets, location }: EdgeASTNode, attributes: Attributes): void {
  // The parser takes this keyword for a node's name, and the edges would be lost unseen.
  if (
    targets.some(
      (target) => target.type === 'NodeRef' && !target.id.quoted && /^subgraph$/i.test(target.id.value),
    )
  ) {
    throw new InputError(
      `${drawing.fileName}, line ${location?.start.line}: an edge ends at a subgraph. List its nodes in braces instead, as in a -> {b c}.`,
    );
  }
  const terms = targets.map((target) =>
    (target.type === 'NodeRef' ? [target] : target.children).map(({ id }) => id.value),
  );
  for (const id of terms.flat()) drawing.nodes.set(id, drawing.nodes.get(id) ?? {});
  // An invisible edge only steers the layout.
  if (attributes.style?.includes('invis')) return;
  const direction =
    attributes.dir ?? (drawing.directed && attributes.arrowhead !== 'none' ? 'forward' : 'none');
  const kind = direction === 'both' ? 'confounded' : direction === 'none' ? 'mutual' : 'cause';
  for (let link = 1; link < terms.length; link++) {
    const [tails, heads] =
      direction === 'back' ? [terms[link], terms[link - 1]] : [terms[link - 1], terms[link]];
    checkLimit('graphEdges', drawing.edges.length + tails.length * heads.length, `${drawing.fileName} has`);
    for (const from of tails)
      for (const to of heads) drawing.edges.push({ from, to, kind, unsettled: false });
  }
}

function collect(drawing: Drawing, statements: ClusterStatementASTNode[], edgeDefaults: Attributes): void {
  for (const statement of statements) {
    if (statement.type === 'Subgraph') {
      collect(drawing, statement.children, edgeDefaults);
    } else if (statement.type === 'AttributeList' && statement.kind === 'Edge') {
      edgeDefaults = { ...edgeDefaults, ...attributesOf(statement.children) };
    } else if (statement.type === 'Edge') {
      addEdges(drawing, statement, { ...edgeDefaults, ...attributesOf(statement.children) });
    } else if (statement.type === 'Node') {
      const id = statement.id.value;
      drawing.nodes.set(id, { ...drawing.nodes.get(id), ...attributesOf(statement.children) });
    }
  }
}

/** A label names its node if it is one line of plain text that no other node has, and the id is no column. */
function namesOf(nodes: Drawing['nodes'], columnNames: readonly string[]): Map<string, string> {
  const taken = [...nodes].flatMap(([id, { label }]) => [id, label]);
  return new Map(
    [...nodes].map(([id, { label }]) => {
      const isName = label && !/[\\\n|]/.test(label) && taken.indexOf(label) === taken.lastIndexOf(label);
      return [id, isName && !columnNames.includes(id) ? label : id];
    }),
  );
}

/** DAGitty text for a DOT graph. `dir=both` is confounding, and an edge without direction is mutual. */
export function dotToGraphText(
  dot: string,
  { fileName = 'The graph', columnNames = [] }: { fileName?: string; columnNames?: readonly string[] } = {},
): string {
  const graph = parseDot(dot, fileName);
  const drawing: Drawing = { fileName, directed: graph.directed, nodes: new Map(), edges: [] };
  collect(drawing, graph.children, {});
  checkLimit('graphNodes', drawing.nodes.size, `${fileName} has`);
  const names = namesOf(drawing.nodes, columnNames);
  const nodes = [...drawing.nodes].map(([id, { pos = '', latent, observed }]) => {
    const [x, y] = pos.split(',').map(parseFloat);
    // Graphviz counts upwards and DAGitty downwards. DoWhy writes observed="no".
    const position = Number.isFinite(x) && Number.isFinite(y) ? { x, y: -y } : undefined;
    return writeNode({ name: names.get(id)!, position, latent: latent === 'true' || observed === 'no' });
  });
  const edges = new Map(
    drawing.edges.map((edge) => [
      edgeKey(edge),
      writeEdge({ ...edge, from: names.get(edge.from)!, to: names.get(edge.to)! }),
    ]),
  );
  return `dag {\n${[...nodes, ...edges.values()].map((statement) => `  ${statement}\n`).join('')}}\n`;
}
