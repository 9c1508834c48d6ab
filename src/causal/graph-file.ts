import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { decodeWhole, readLimitedFile } from '../data/text/text';
import { InputError } from '../protocol/errors';
import type { GraphDocument, GraphProblem } from '../protocol/graph';
import { countOf, quote } from '../protocol/words';
import { dotToGraphText } from './text/dot';
import { lineAt, parseGraph } from './text/parse';

const MOST_WARNINGS = 20;

export interface GraphFile {
  /** The file's name without its folder, for messages. */
  name: string;
  /** DAGitty text with the file's own line ends, to which the document's ranges refer. */
  text: string;
  /** The file is DOT, and `text` is its translation. */
  imported: boolean;
  document: GraphDocument;
  warnings: string[];
}

/** The message with its file and line. Lines of a translation would mislead, so DOT gets none. */
export function describeProblem(
  { name, text, imported }: GraphFile,
  { message, range }: GraphProblem,
): string {
  return `${quote(name)}${imported ? '' : `, line ${lineAt(text, range.start)}`}: ${message}`;
}

/** Reads `.dot` and `.gv` as DOT, and any other file as DAGitty text. Throws at the first error in it. */
export async function readGraphFile(path: string, columnNames: readonly string[] = []): Promise<GraphFile> {
  const name = basename(path);
  // A new file in the editor is empty, and means a graph without edges.
  const status = await stat(path).catch(() => undefined);
  const bytes =
    status?.isFile() && status.size === 0 ? Buffer.alloc(0) : await readLimitedFile(path, 'document');
  const decoded = bytes.length > 0 ? decodeWhole(name, bytes) : undefined;
  const source = decoded?.text ?? '';
  const imported = /\.(dot|gv)$/i.test(name);
  const text = imported
    ? dotToGraphText(source, { fileName: quote(name), columnNames })
    : source.replaceAll('\n', bytes.includes('\r') ? '\r\n' : '\n');

  return graphFromText(name, text, imported, decoded?.warnings);
}

/** Throws at the first error in the text. */
export function graphFromText(
  name: string,
  text: string,
  imported = false,
  warnings: string[] = [],
): GraphFile {
  const file = { name, text, imported, document: parseGraph(text), warnings };
  const { problems } = file.document;
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new InputError(describeProblem(file, error));
  warnings.push(...problems.slice(0, MOST_WARNINGS).map((problem) => describeProblem(file, problem)));
  if (problems.length > MOST_WARNINGS)
    warnings.push(`${quote(name)} has ${countOf(problems.length - MOST_WARNINGS, 'more warning')}.`);
  return file;
}
