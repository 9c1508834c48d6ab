/** Edits to edges, wherever in a chain or in braces they are written. */
import { InputError } from '../../protocol/errors';
import { edgeKey, type GraphEdge } from '../../protocol/graph';
import { quote } from '../../protocol/words';
import { type EdgeMention, edgeMentions, isDeclaration, namesIn, nodeMentions } from './mentions';
import {
  append,
  attributeTexts,
  removeAttribute,
  replaceStatement,
  setAttribute,
  splice,
  withAttributes,
} from './rewrite';
import { parseSyntax, type Statement, type Syntax, type Term } from './syntax';
import { OPERATORS, writeName } from './tokens';

const UNSETTLED = 'unsettled';

export function writeEdge({ from, to, kind, unsettled }: GraphEdge, attributes: string[] = []): string {
  const statement = `${writeName(from)} ${OPERATORS[kind]} ${writeName(to)}`;
  return withAttributes(statement, unsettled ? [...attributes, UNSETTLED] : attributes);
}

function writeTerm(names: string[]): string {
  return names.length === 1 ? writeName(names[0]) : `{${names.map(writeName).join(' ')}}`;
}

/** Whether a term says nothing but names. */
function isPlain(term: Term): boolean {
  return term.kind !== 'block' || term.statements.every((inner) => isDeclaration(inner) && !inner.brackets);
}

/** Where taking one name out of braces removes this edge and no other, as in `{a b} -> c`. */
function soleCause({ statement: { terms, nested }, link, left, right }: EdgeMention): Statement | undefined {
  const sides = [
    { term: terms[link], name: left, other: terms[link + 1], outermost: link === 0 },
    { term: terms[link + 1], name: right, other: terms[link], outermost: link + 2 === terms.length },
  ];
  for (const { term, name, other, outermost } of sides) {
    if (nested || !outermost || term.kind !== 'block' || !isPlain(term)) continue;
    if (term.statements.length > 1 && namesIn(other).length === 1)
      return nodeMentions(term).find((mention) => mention.name === name)?.statement;
  }
  return undefined;
}

/** The other edges of the mention's link. */
function restOfLink({ statement, link, left, right }: EdgeMention): [string[], string[]][] {
  const rights = namesIn(statement.terms[link + 1]);
  const rest: [string[], string[]][] = [
    [namesIn(statement.terms[link]).filter((name) => name !== left), rights],
    [[left], rights.filter((name) => name !== right)],
  ];
  return rest.filter((sides) => sides.every((names) => names.length > 0));
}

/** Breaks the chain at the mention, and writes out what else the broken link said. */
function splitStatement(syntax: Syntax, mention: EdgeMention, replacement?: GraphEdge): string {
  const { statement, link, left, right } = mention;
  const attributes = attributeTexts(statement);
  const halves = [statement.terms.slice(0, link + 1), statement.terms.slice(link + 1)];
  const isKept = (terms: Term[]): boolean => terms.length > 1 || !isPlain(terms[0]);
  const rangeOf = (terms: Term[]): { start: number; end: number } => ({
    start: terms[0].start,
    end: terms.at(-1)!.end,
  });
  const [head, tail] = halves.map((terms) => {
    const { start, end } = rangeOf(terms);
    return isKept(terms)
      ? [withAttributes(syntax.text.slice(start, end), terms.length > 1 ? attributes : [])]
      : [];
  });
  const rest = restOfLink(mention);
  const middle = rest.map((sides) =>
    withAttributes(sides.map(writeTerm).join(` ${statement.operators[link].text} `), attributes),
  );
  const others = attributes.filter((attribute) => attribute.split('=')[0] !== UNSETTLED);
  if (replacement) middle.push(writeEdge(replacement, others));

  // Braces around this statement may give its names further edges, so there they must stay.
  const outside = statement.nested
    ? []
    : nodeMentions(syntax.body).filter(
        ({ token }) => token.start < statement.start || token.start >= statement.end,
      );
  const stillNamed = new Set([
    ...outside.map(({ name }) => name),
    ...halves.filter(isKept).flat().flatMap(namesIn),
    ...rest.flat(2),
    ...(replacement ? [left, right] : []),
  ]);
  const orphans = [...new Set([left, right])].filter((name) => !stillNamed.has(name)).map(writeName);
  const kept = halves.filter(isKept).map(rangeOf);
  return replaceStatement(syntax, statement, [...head, ...middle, ...orphans, ...tail], kept);
}

function removeMention(syntax: Syntax, mention: EdgeMention): string {
  const declaration = soleCause(mention);
  if (!declaration) return splitStatement(syntax, mention);
  const [name] = namesIn(declaration.terms[0]);
  const text = replaceStatement(syntax, declaration, []);
  const isOrphan = nodeMentions(syntax.body).filter((other) => other.name === name).length === 1;
  return isOrphan ? append(parseSyntax(text), writeName(name), 'node') : text;
}

/** One step towards making the mention say `edge`. */
function restateMention(syntax: Syntax, mention: EdgeMention, edge: GraphEdge): string {
  const { statement, link, left } = mention;
  const sameFlag = mention.unsettled === edge.unsettled;
  if (restOfLink(mention).length > 0 || (!sameFlag && statement.terms.length > 2))
    return splitStatement(syntax, mention, edge);
  if (mention.unsettled && !edge.unsettled) return removeAttribute(syntax, statement, UNSETTLED);
  if (edgeKey(mention) === edgeKey(edge)) return setAttribute(syntax, statement, UNSETTLED, UNSETTLED);
  const operator = edge.kind === 'cause' && edge.from !== left ? '<-' : OPERATORS[edge.kind];
  return splice(syntax.text, statement.operators[link], operator);
}

/** Each change moves the offsets, so the text is read again until no mention matches. */
function changeMentions(
  text: string,
  matches: (edge: GraphEdge) => boolean,
  change: (syntax: Syntax, mention: EdgeMention) => string,
): string {
  for (;;) {
    const syntax = parseSyntax(text);
    const mention = edgeMentions(syntax.body).find(matches);
    if (!mention) return text;
    text = change(syntax, mention);
  }
}

/** Their nodes stay. */
export function removeEdges(text: string, matches: (edge: GraphEdge) => boolean): string {
  return changeMentions(text, matches, removeMention);
}

/** An arrow and a `<->` can share a pair. Any other edge on it gives way to the new one. */
export function addEdge(text: string, edge: GraphEdge): string {
  const { from, to, kind, unsettled } = edge;
  if (from === to) throw new InputError(`${quote(from)} cannot have an edge to itself. Choose another node.`);
  const key = edgeKey(edge);
  const givesWay = (other: GraphEdge): boolean =>
    (other.from === from ? other.to === to : other.from === to && other.to === from) &&
    (other.kind === kind || other.kind === 'mutual' || kind === 'mutual');
  const syntax = parseSyntax(text);
  if (!edgeMentions(syntax.body).some(givesWay)) return append(syntax, writeEdge(edge), 'edge');
  return changeMentions(
    text,
    (other) => givesWay(other) && (edgeKey(other) !== key || other.unsettled !== unsettled),
    (current, mention) =>
      edgeKey(mention) !== key && edgeMentions(current.body).some((other) => edgeKey(other) === key)
        ? removeMention(current, mention)
        : restateMention(current, mention, edge),
  );
}
