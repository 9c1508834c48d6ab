/** Where the text mentions each node and edge. */
import type { GraphEdge } from '../../protocol/graph';
import type { Attribute, Block, Statement, Term } from './syntax';
import { readName, type Token } from './tokens';

export interface NodeMention {
  name: string;
  token: Token;
  statement: Statement;
}

export interface EdgeMention extends GraphEdge {
  statement: Statement;
  /** The edge is between the terms `link` and `link + 1`. */
  link: number;
  left: string;
  right: string;
}

export function nodeMentions(block: Block | undefined): NodeMention[] {
  return (block?.statements ?? []).flatMap((statement) =>
    statement.terms.flatMap((term) =>
      term.kind === 'block' ? nodeMentions(term) : [{ name: readName(term), token: term, statement }],
    ),
  );
}

export function namesIn(term: Term): string[] {
  return term.kind === 'block' ? [...new Set(nodeMentions(term).map(({ name }) => name))] : [readName(term)];
}

export function isDeclaration({ terms }: Statement): boolean {
  return terms.length === 1 && terms[0].kind === 'name';
}

export function findAttribute({ attributes }: Statement, ...keys: string[]): Attribute | undefined {
  return attributes.findLast(({ key }) => keys.includes(readName(key)));
}

export function hasFlag(statement: Statement, ...keys: string[]): boolean {
  const flag = findAttribute(statement, ...keys);
  return flag !== undefined && !(flag.value && /^(false|0)$/i.test(readName(flag.value)));
}

function edgesOfLink(statement: Statement, link: number): EdgeMention[] {
  const operator = statement.operators[link].text;
  const kind = operator === '<->' ? 'confounded' : operator === '--' ? 'mutual' : 'cause';
  const unsettled = kind === 'cause' && hasFlag(statement, 'unsettled');
  const rights = namesIn(statement.terms[link + 1]);
  return namesIn(statement.terms[link]).flatMap((left) =>
    rights.map((right): EdgeMention => {
      const [from, to] = operator === '<-' ? [right, left] : [left, right];
      return { from, to, kind, unsettled, statement, link, left, right };
    }),
  );
}

export function edgeMentions(block: Block | undefined): EdgeMention[] {
  return (block?.statements ?? []).flatMap((statement) =>
    statement.terms.flatMap((term, place) => [
      ...(place > 0 ? edgesOfLink(statement, place - 1) : []),
      ...(term.kind === 'block' ? edgeMentions(term) : []),
    ]),
  );
}

/** The length of `edgeMentions`, without making them: two lists in braces stand for every pair. */
export function countEdges({ statements }: Block): number {
  let count = 0;
  for (const { terms } of statements) {
    const sizes = terms.length > 1 ? terms.map((term) => namesIn(term).length) : [];
    terms.forEach((term, place) => {
      if (place > 0) count += sizes[place - 1] * sizes[place];
      if (term.kind === 'block') count += countEdges(term);
    });
  }
  return count;
}
