/** Edits to nodes and groups. */
import { InputError } from '../../protocol/errors';
import { edgeKey, type GraphEdge, type GraphNode, type Position } from '../../protocol/graph';
import { quote } from '../../protocol/words';
import { removeEdges } from './edit-edges';
import { findAttribute, isDeclaration, type NodeMention, nodeMentions } from './mentions';
import { readEdges, readNodes } from './parse';
import { append, replaceStatement, setAttribute, splice, withAttributes } from './rewrite';
import { parseSyntax, type Syntax } from './syntax';
import { writeList, writeName } from './tokens';

function writePosition({ x, y }: Position): string {
  return `pos="${Number(x.toFixed(3))},${Number(y.toFixed(3))}"`;
}

export function writeNode({ name, position, latent, columns }: GraphNode): string {
  return withAttributes(writeName(name), [
    ...(columns ? [`columns=${writeList(columns)}`] : []),
    ...(latent ? ['latent'] : []),
    ...(position ? [writePosition(position)] : []),
  ]);
}

/** Goes backwards, so that a change leaves the offsets of the mentions still to come as they were. */
function changeMentions(
  text: string,
  names: string[],
  change: (syntax: Syntax, mention: NodeMention) => string,
): string {
  for (let limit = text.length; ;) {
    const syntax = parseSyntax(text);
    const mention = nodeMentions(syntax.body).findLast(
      ({ name, token }) => token.start < limit && names.includes(name),
    );
    if (!mention) return text;
    const changed = change(syntax, mention);
    // An erased line takes its indentation along, which pulls later mentions forward.
    limit = text.slice(0, mention.token.start).trimEnd().length;
    text = changed;
  }
}

/** A node that is there already stays as it is. */
export function addNode(text: string, node: GraphNode): string {
  const syntax = parseSyntax(text);
  const exists = nodeMentions(syntax.body).some(({ name }) => name === node.name);
  return exists ? text : append(syntax, writeNode(node), 'node');
}

export function moveNode(text: string, name: string, position: Position): string {
  const syntax = parseSyntax(text);
  const declarations = nodeMentions(syntax.body)
    .filter((mention) => mention.name === name && isDeclaration(mention.statement))
    // Attributes after the bare word would belong to the whole graph.
    .filter(({ token }) => token.text !== 'graph')
    .map(({ statement }) => statement);
  const declaration =
    declarations.findLast((statement) => findAttribute(statement, 'pos')) ??
    declarations.find(({ nested }) => !nested);
  return declaration
    ? setAttribute(syntax, declaration, 'pos', writePosition(position))
    : append(syntax, writeNode({ name, position, latent: false }), 'node');
}

export function removeNode(text: string, name: string): string {
  const isolated = removeEdges(text, ({ from, to }) => from === name || to === name);
  return changeMentions(isolated, [name], (syntax, { statement, token }) =>
    isDeclaration(statement) ? replaceStatement(syntax, statement, []) : splice(syntax.text, token, '{}'),
  );
}

function centreOf(nodes: GraphNode[]): Position | undefined {
  const positions = nodes.flatMap(({ position }) => position ?? []);
  const mean = (axis: keyof Position): number =>
    positions.reduce((total, position) => total + position[axis], 0) / positions.length;
  return positions.length > 0 ? { x: mean('x'), y: mean('y') } : undefined;
}

/** The keys of edges that would lie inside the group, say again what another says, or be overruled. */
function redundantEdges(edges: GraphEdge[], name: string, members: string[]): Set<string> {
  const moved = (node: string): string => (members.includes(node) ? name : node);
  const rank = ({ kind, unsettled }: GraphEdge): number => (kind === 'mutual' ? 2 : Number(unsettled));
  const seen = new Set<string>();
  const redundant = new Set<string>();
  for (const edge of edges.toSorted((a, b) => rank(a) - rank(b))) {
    const [from, to] = [moved(edge.from), moved(edge.to)];
    if (from !== name && to !== name) continue;
    const key = edgeKey({ from, to, kind: edge.kind });
    if (from === to || seen.has(key)) redundant.add(edgeKey(edge));
    seen.add(key);
    if (edge.kind === 'cause') seen.add(edgeKey({ from, to, kind: 'mutual' }));
  }
  return redundant;
}

/** A member that is a group itself brings its columns. */
export function groupNodes(text: string, name: string, members: string[]): string {
  const before = parseSyntax(text);
  const nodes = readNodes(before);
  if (!members.includes(name) && nodes.some((node) => node.name === name))
    throw new InputError(`The graph has a node ${quote(name)} already. Give the group another name.`);
  const grouped = members.map(
    (member): GraphNode => nodes.find((node) => node.name === member) ?? { name: member, latent: false },
  );
  const hidden = grouped.find(({ latent }) => latent);
  if (hidden)
    throw new InputError(`${quote(hidden.name)} is latent, and a group holds columns. Leave it out.`);

  const redundant = redundantEdges(readEdges(before), name, members);
  const pruned = removeEdges(text, (edge) => redundant.has(edgeKey(edge)));
  const renamed = changeMentions(pruned, members, (syntax, { statement, token }) =>
    isDeclaration(statement)
      ? replaceStatement(syntax, statement, statement.nested ? [writeName(name)] : [])
      : splice(syntax.text, token, writeName(name)),
  );
  const columns = [...new Set(grouped.flatMap((node) => node.columns ?? node.name))];
  const group = writeNode({ name, columns, latent: false, position: centreOf(grouped) });
  return append(parseSyntax(renamed), group, 'node');
}

/** Each column gets every edge of the group. */
export function ungroupNode(text: string, name: string): string {
  const columns = readNodes(parseSyntax(text)).find((node) => node.name === name)?.columns;
  if (!columns) throw new InputError(`${quote(name)} is no group. Choose a node that lists columns.`);
  const names = columns.map(writeName);
  return changeMentions(text, [name], (syntax, { statement, token }) =>
    isDeclaration(statement)
      ? replaceStatement(syntax, statement, names)
      : splice(syntax.text, token, `{${names.join(' ')}}`),
  );
}
