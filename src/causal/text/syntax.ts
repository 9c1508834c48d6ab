/** The statements of DAGitty text, with the place of every token, so that edits can leave the rest alone. */
import type { GraphProblem, TextRange } from '../../protocol/graph';
import { LIMITS, type LimitName, pastLimit } from '../../protocol/limits';
import { quote } from '../../protocol/words';
import { countEdges, namesIn } from './mentions';
import { type Token, tokenize } from './tokens';

export interface Attribute extends TextRange {
  key: Token;
  value?: Token;
}

export interface Block extends TextRange {
  kind: 'block';
  statements: Statement[];
}

export type Term = Token | Block;

/** One term declares nodes. Several make a chain, with an operator between each two. */
export interface Statement extends TextRange {
  terms: Term[];
  operators: Token[];
  attributes: Attribute[];
  brackets?: TextRange;
  /** The semicolon or comma after it. */
  separator?: Token;
  nested: boolean;
}

export interface Syntax {
  text: string;
  /** Missing when the text holds only spaces and comments. */
  body?: Block;
  comments: Token[];
  problems: GraphProblem[];
}

const MOST_PROBLEMS = 100;
const OTHER_TYPES = /^(mag|pag|digraph|graph)$/i;

function complaint(found: Token, expected: string): string {
  if (found.kind === 'unclosed') {
    return found.text.startsWith('"')
      ? 'This name has no closing quote. Add one on the same line.'
      : 'This comment never ends. Close it with */.';
  }
  const seen = found.kind === 'end' ? 'the end of the file' : quote(found.text);
  const remedy =
    found.kind === 'unknown'
      ? ' Edges are ->, <-, <-> and --. Put names with other signs in straight double quotes.'
      : '';
  return `Expected ${expected}, but found ${seen}.${remedy}`;
}

class Parser {
  readonly problems: GraphProblem[] = [];
  private place = 0;
  private readonly lastBrace: Token | undefined;

  constructor(private readonly tokens: Token[]) {
    this.lastBrace = tokens.findLast(({ text }) => text === '}');
  }

  graph(): Block | undefined {
    if (this.next.kind === 'end') return undefined;
    this.header();
    const start = this.next.start;
    const statements = this.statements(0);
    // An earlier fault may have swallowed the brace.
    if (!this.take('}') && this.problems.length === 0)
      this.report(this.last, 'A closing brace is missing. End the graph with }.');
    const body: Block = { kind: 'block', statements, start, end: this.last.end };
    if (this.place < this.tokens.length - 1)
      this.report(this.next, 'This comes after the end of the graph. Move it inside the braces.');
    return body;
  }

  private get next(): Token {
    return this.tokens[this.place];
  }

  private get last(): Token {
    return this.tokens[Math.max(0, this.place - 1)];
  }

  private take(...texts: string[]): Token | undefined {
    return texts.includes(this.next.text) ? this.tokens[this.place++] : undefined;
  }

  private takeName(): Token | undefined {
    return this.next.kind === 'name' ? this.tokens[this.place++] : undefined;
  }

  private report({ start, end }: TextRange, message: string): void {
    if (this.problems.length < MOST_PROBLEMS)
      this.problems.push({ message, severity: 'error', range: { start, end } });
  }

  private fail(expected: string): undefined {
    return this.refuse(complaint(this.next, expected));
  }

  /** Reports the next token, then skips the rest of its line, on which further complaints would be echoes. */
  private refuse(message: string): undefined {
    this.report(this.next.kind === 'end' ? this.last : this.next, message);
    for (let depth = 0; this.next.kind !== 'end' && this.next !== this.lastBrace;) {
      if (this.next.text === '{') depth++;
      if (this.next.text === '}' && --depth < 0) break;
      this.place++;
      if (this.next.startsLine && depth === 0) break;
    }
    return undefined;
  }

  private header(): void {
    if (this.next.text.toLowerCase() === 'strict') this.place++;
    const type = this.next;
    const known = /^p?dag$/i.test(type.text);
    const brace = this.tokens.slice(this.place, this.place + 3).findIndex(({ text }) => text === '{');
    if (OTHER_TYPES.test(type.text)) {
      const remedy = 'Write dag, or if this is DOT, give the file the extension .dot.';
      this.report(type, `Attrix reads graphs of type dag and pdag, not ${type.text}. ${remedy}`);
    } else if (!known || brace < 0) {
      this.report(type, 'A graph starts with "dag {", as in dag { a -> b }.');
    }
    this.place += brace < 0 ? Number(known) : brace + 1;
  }

  private statements(depth: number): Statement[] {
    const statements: Statement[] = [];
    while (this.next.kind !== 'end' && this.next !== this.lastBrace) {
      if (this.next.text === '}') {
        if (depth > 0) break;
        const reported = this.problems.length > 0;
        if (!reported) this.report(this.next, 'This brace closes nothing. Remove it, or add its {.');
        do this.place++;
        while (!this.next.startsLine && this.next !== this.lastBrace);
      } else if (!this.take(';', ',')) {
        const statement = this.statement(depth);
        if (statement) statements.push(statement);
      }
    }
    return statements;
  }

  /** Settings of the whole graph, such as `bb="0,0,1,1"`, are read and give no statement. */
  private statement(depth: number): Statement | undefined {
    const first = this.term(depth, 'a name');
    if (!first) return undefined;
    if (first.kind === 'name' && this.take('=')) {
      if (!this.takeName()) this.fail('a value after =');
      return undefined;
    }
    const { start, end } = first;
    const nested = depth > 0;
    const statement: Statement = { terms: [first], operators: [], attributes: [], start, end, nested };
    while (this.next.kind === 'operator') {
      const operator = this.tokens[this.place++];
      const term = this.term(depth, `a name after ${operator.text}`);
      if (!term) return statement;
      statement.operators.push(operator);
      statement.terms.push(term);
    }
    if (this.next.text === '[') this.attributes(statement);
    statement.end = this.last.end;
    statement.separator = this.take(';', ',');
    if (statement.terms.length > 1 || !statement.brackets) return statement;
    if (first.kind !== 'block') return first.text === 'graph' ? undefined : statement;
    this.report(statement.brackets, 'Braces take no attributes. Put them after each name.');
    return statement;
  }

  private term(depth: number, expected: string): Term | undefined {
    if (this.next.text === '""') return this.fail('a name between the quotes');
    if (depth === LIMITS.nesting.most && this.next.text === '{')
      return this.refuse(pastLimit('nesting', 'The graph has'));
    const open = this.take('{');
    if (!open) return this.takeName() ?? this.fail(expected);
    const statements = this.statements(depth + 1);
    if (this.next !== this.lastBrace) this.take('}');
    else if (this.problems.length === 0)
      this.report(open, 'This brace, or the one that opens the graph, is never closed. Add a }.');
    return { kind: 'block', statements, start: open.start, end: this.last.end };
  }

  private attributes(statement: Statement): void {
    const { start } = this.tokens[this.place++];
    while (!this.take(']')) {
      const key = this.takeName();
      if (!key) return this.fail('an attribute or the closing ]');
      const assigned = this.take('=');
      const value = assigned && this.takeName();
      if (assigned && !value) return this.fail('a value after =');
      statement.attributes.push({ key, value, start: key.start, end: this.last.end });
      this.take(',', ';');
    }
    statement.brackets = { start, end: this.last.end };
  }
}

export function parseSyntax(text: string): Syntax {
  const tooLarge = (limit: LimitName): Syntax => {
    const message = pastLimit(limit, 'The graph has');
    return { text, comments: [], problems: [{ message, severity: 'error', range: { start: 0, end: 0 } }] };
  };
  if (text.length > LIMITS.document.most) return tooLarge('document');
  const { tokens, comments } = tokenize(text);
  const parser = new Parser(tokens);
  const body = parser.graph();
  if (body && namesIn(body).length > LIMITS.graphNodes.most) return tooLarge('graphNodes');
  if (body && countEdges(body) > LIMITS.graphEdges.most) return tooLarge('graphEdges');
  return { text, body, comments, problems: parser.problems };
}
