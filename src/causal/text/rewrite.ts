/** Changes to the text that keep its comments, indentation and line ends. */
import type { TextRange } from '../../protocol/graph';
import { findAttribute, isDeclaration } from './mentions';
import type { Statement, Syntax } from './syntax';
import type { Token } from './tokens';

function lineBreakOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

/** What precedes `offset` on its line. */
function lineBefore(text: string, offset: number): string {
  const head = text.slice(0, offset);
  return head.slice(Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1);
}

function startsLine(text: string, offset: number): boolean {
  return lineBefore(text, offset).trim() === '';
}

/** A line break, and the indentation of the line that holds `offset`. */
function newLineLike(text: string, offset: number): string {
  return lineBreakOf(text) + /^[ \t]*/.exec(lineBefore(text, offset))![0];
}

/** Keeps two bare names from running together. */
function join(left: string, right: string): string {
  const touching = /^[^\s{}[\];,"<>=-]{2}$/.test(left.slice(-1) + right.slice(0, 1));
  return touching ? `${left} ${right}` : left + right;
}

export function splice(text: string, { start, end }: TextRange, replacement: string): string {
  return join(join(text.slice(0, start), replacement), text.slice(end));
}

export function commentsIn({ comments }: Syntax, { start, end }: TextRange): Token[] {
  return comments.filter((comment) => comment.start >= start && comment.end <= end);
}

/** Comments in `range` move ahead of the replacement, but for those in `kept`, which it has copied. */
export function replace(
  syntax: Syntax,
  range: TextRange,
  replacement: string,
  kept: TextRange[] = [],
): string {
  const { text } = syntax;
  const copied = new Set(kept.flatMap((part) => commentsIn(syntax, part)));
  const comments = commentsIn(syntax, range)
    .filter((comment) => !copied.has(comment))
    .map((comment) => comment.text + (comment.text.startsWith('/*') ? ' ' : newLineLike(text, range.start)));
  return splice(text, range, comments.join('') + replacement);
}

/** Also takes the spaces on one side, and the line if nothing else is on it. */
export function erase(syntax: Syntax, { start, end }: TextRange): string {
  const { text } = syntax;
  if (commentsIn(syntax, { start, end }).length > 0) return replace(syntax, { start, end }, '');
  const before = lineBefore(text, start);
  const [after, spaces, lineBreak] = /^([ \t]*)(\r\n?|\n)?/.exec(text.slice(end))!;
  if (before.trim() !== '' && (lineBreak || /[ \t]$/.test(before)))
    return splice(text, { start: start - (before.length - before.trimEnd().length), end }, '');
  return lineBreak
    ? splice(text, { start: start - before.length, end: end + after.length }, '')
    : splice(text, { start, end: end + spaces.length }, '');
}

/** Puts other statements, or none, in the place of one. */
export function replaceStatement(
  syntax: Syntax,
  statement: Statement,
  statements: string[],
  kept: TextRange[] = [],
): string {
  const { text } = syntax;
  const { start, end, separator, nested } = statement;
  if (statements.length === 0) return erase(syntax, { start, end: separator?.end ?? end });
  const gap = startsLine(text, start) ? newLineLike(text, start) : ' ';
  const mark = separator?.text ?? (gap === ' ' && !nested ? ';' : '');
  return replace(syntax, statement, statements.join(mark + gap), kept);
}

/** The offset at which a new line can follow a statement, unless something else shares its line. */
function lineEndAfter(text: string, { end, separator }: Statement): number | undefined {
  const from = separator?.end ?? end;
  const rest = /^[ \t]*((#|\/\/).*)?(?=[\r\n])/.exec(text.slice(from));
  return rest ? from + rest[0].length : undefined;
}

/** Adds a statement on a line of its own: a node after the last node, and an edge at the end. */
export function append({ text, body }: Syntax, statement: string, subject: 'node' | 'edge'): string {
  const lineBreak = lineBreakOf(text);
  if (!body) {
    const gap = startsLine(text, text.length) ? '' : lineBreak;
    return text + gap + ['dag {', `  ${statement}`, '}', ''].join(lineBreak);
  }
  const model = body.statements.findLast(({ start }) => startsLine(text, start));
  const newLine = model ? newLineLike(text, model.start) : `${lineBreak}  `;
  const line = newLine + statement + (model?.separator?.text ?? '');

  const lastNode = subject === 'node' ? body.statements.findLast(isDeclaration) : undefined;
  const brace = body.end - 1;
  const beforeBrace = text.slice(0, brace).replace(/(\r\n?|\n)?[ \t]*$/, '').length;
  const offset = (lastNode && lineEndAfter(text, lastNode)) ?? beforeBrace;
  const sharesBrace = offset === beforeBrace && !startsLine(text, brace);
  return text.slice(0, offset) + line + (sharesBrace ? lineBreak + text.slice(brace) : text.slice(offset));
}

export function withAttributes(statement: string, attributes: string[]): string {
  return attributes.length > 0 ? `${statement} [${attributes.join(',')}]` : statement;
}

/** A statement's attributes as they are spelled. */
export function attributeTexts({ attributes }: Statement): string[] {
  return attributes.map(({ key, value }) => (value ? `${key.text}=${value.text}` : key.text));
}

/** `attribute` is the whole text, such as `pos="1,2"`. */
export function setAttribute(syntax: Syntax, statement: Statement, key: string, attribute: string): string {
  const existing = findAttribute(statement, key);
  if (existing) return replace(syntax, existing, attribute);
  const last = statement.attributes.at(-1);
  if (last) return splice(syntax.text, { start: last.end, end: last.end }, `,${attribute}`);
  if (statement.brackets) return replace(syntax, statement.brackets, `[${attribute}]`);
  return splice(syntax.text, { start: statement.end, end: statement.end }, ` [${attribute}]`);
}

export function removeAttribute(syntax: Syntax, statement: Statement, key: string): string {
  const { attributes, brackets } = statement;
  const attribute = findAttribute(statement, key);
  if (!attribute || !brackets) return syntax.text;
  if (attributes.length === 1) return erase(syntax, brackets);
  const place = attributes.indexOf(attribute);
  const range =
    place > 0
      ? { start: attributes[place - 1].end, end: attribute.end }
      : { start: attribute.start, end: attributes[1].start };
  return replace(syntax, range, '');
}
