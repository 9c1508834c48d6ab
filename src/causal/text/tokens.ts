/** The words of DAGitty text, and how names are spelled in it. */
import type { EdgeKind, TextRange } from '../../protocol/graph';

export interface Token extends TextRange {
  kind: 'name' | 'operator' | 'mark' | 'comment' | 'unclosed' | 'unknown' | 'end';
  text: string;
  startsLine: boolean;
}

export const OPERATORS: Record<EdgeKind, string> = { cause: '->', confounded: '<->', mutual: '--' };

const LETTERS = String.raw`[\p{L}\p{N}\p{M}_.]+`;
const STRING_BODY = String.raw`(?:[^"\\\r\n]|\\\r\n|\\[^])*`;
const PATTERNS: [Token['kind'], string][] = [
  ['comment', String.raw`(?:#|//)[^\r\n]*|/\*[^]*?\*/`],
  ['operator', '<->|->|<-|--'],
  ['name', String.raw`"${STRING_BODY}"|(?:-(?=[\d.]))?${LETTERS}(?:-${LETTERS})*`],
  ['mark', String.raw`[{}[\];,=]`],
  ['unclosed', String.raw`"${STRING_BODY}|/\*[^]*`],
  ['unknown', String.raw`\S`],
];
const TOKEN = new RegExp(PATTERNS.map(([, pattern]) => `(${pattern})`).join('|'), 'gu');
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', '"': '"', '\\': '\\', ',': ',', ' ': ' ' };

/** The last token is always `end`. A byte-order mark counts as a space. */
export function tokenize(text: string): { tokens: Token[]; comments: Token[] } {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  let [searched, startsLine] = [0, false];
  for (const match of text.matchAll(TOKEN)) {
    const [kind] = PATTERNS.find((_, place) => match[place + 1] !== undefined)!;
    const start = match.index;
    startsLine ||= tokens.length > 0 && /[\r\n]/.test(text.slice(searched, start));
    const token = { kind, text: match[0], start, end: start + match[0].length, startsLine };
    (kind === 'comment' ? comments : tokens).push(token);
    // A line break inside a comment counts for the token after it.
    searched = kind === 'comment' ? start : token.end;
    startsLine &&= kind === 'comment';
  }
  tokens.push({ kind: 'end', text: '', start: text.length, end: text.length, startsLine: true });
  return { tokens, comments };
}

function unquoted({ text }: Token): string {
  return text.startsWith('"') ? text.slice(1, -1) : text;
}

/** As in DAGitty, a backslash joins two lines, and stands for itself where it escapes nothing. */
function unescape(text: string): string {
  return text.replace(/\\(\r\n?|[\nnr"\\, ])/g, (_, escaped: string) => ESCAPED[escaped] ?? '');
}

function escape(name: string): string {
  return name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
}

export function readName(token: Token): string {
  return unescape(unquoted(token));
}

/** Quotes whatever DAGitty itself would not read bare. */
export function writeName(name: string): string {
  return /^[\w.]+$/.test(name) && name !== 'graph' ? name : `"${escape(name)}"`;
}

/** Names between commas. A comma that is part of a name, or a space at its edge, has a backslash before it. */
export function readList(token: Token): string[] {
  const items = unquoted(token).match(/(?:\\[^]|[^,\\ ])(?: *(?:\\[^]|[^,\\ ]))*/g) ?? [];
  return items.map(unescape);
}

export function writeList(names: string[]): string {
  return `"${names.map((name) => escape(name).replace(/,|^ | $/g, '\\$&')).join(',')}"`;
}
