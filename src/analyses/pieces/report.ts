import { range, sum } from '../../math/vectors';
import type { Subject } from '../../protocol/results/pieces';
import { countPieces, PIECE_NOUNS, shortClassName } from '../../protocol/wording/pieces';
import type { ExplainResult } from '../../protocol/results/results';
import { alignedPercent, countOf, quote } from '../../protocol/words';
import { fewOf } from '../explain/tally';
import { plainLines, type Report } from '../output/report';
import type { PiecesCommand } from './refusals';

/** What a command found about one image or text. */
export interface Part {
  subject: Subject;
  report: Report;
}

/** The fields of any command's result that depend on the row. */
interface ByRow {
  warnings: string[];
  rows?: unknown[];
  predictions?: unknown[];
  features?: string[];
  class?: string;
  method?: string;
  top?: number;
  modelRows?: number;
  exact?: boolean;
  converged?: boolean;
  additive?: boolean;
}

/** One report of all rows, which also says where their pieces are. `skipped` are rows with no pieces. */
export function piecesReport(command: PiecesCommand, parts: Part[], skipped: number[]): Report {
  const merged = parts.length === 1 ? parts[0].report.result : merge(parts);
  const skipping = `Left out ${countOf(skipped.length, 'row')} with no words, the first being row ${skipped[0]}.`;
  const result = {
    ...merged,
    warnings: [...merged.warnings, ...(skipped.length > 0 ? [skipping] : [])],
    pieces: parts.map(({ subject }) => subject),
  };
  const tableOf = command === 'explain' ? valuesTable : ({ report }: Part) => report.table();
  return {
    result,
    table() {
      const tables = parts.map(tableOf);
      // A text of one word has no pairs, and so fewer columns.
      const [{ header }] = tables.toSorted((a, b) => b.header.length - a.header.length);
      const rows = tables.flatMap((table) =>
        [...table.rows].map((row) => header.map((name) => row[table.header.indexOf(name)] ?? '')),
      );
      return { header, rows };
    },
    text: () =>
      parts
        .map(({ subject, report }) => {
          const isLeftOut = command === 'predict' && subject.topClasses;
          return [plainLines(heading(subject, command)), ...(isLeftOut ? [] : [report.text()])].join('\n\n');
        })
        .join('\n\n'),
  };
}

function merge(parts: Part[]): ByRow {
  const results: ByRow[] = parts.map(({ report }) => report.result);
  const [first] = results;
  const all = (key: 'exact' | 'converged' | 'additive'): boolean | undefined =>
    first[key] && results.every((result) => result[key]);
  const most = parts.reduce((count, { subject }) => Math.max(count, subject.places.length), 0);
  return {
    ...first,
    warnings: fewOf(results.flatMap(({ warnings }) => warnings)),
    rows: results.flatMap(({ rows = [] }) => rows),
    predictions: first.predictions && results.flatMap(({ predictions = [] }) => predictions),
    features: first.features && range(most).map((at) => `${PIECE_NOUNS[parts[0].subject.cut]} ${at + 1}`),
    class: results.every((result) => result.class === first.class) ? first.class : undefined,
    method: (results.find(({ method }) => method !== 'exact') ?? first).method,
    top: first.top && results.reduce((largest, { top = 0 }) => Math.max(largest, top), 0),
    modelRows: first.modelRows && sum(results.map(({ modelRows = 0 }) => modelRows)),
    exact: all('exact'),
    converged: all('converged'),
    additive: all('additive'),
  };
}

function heading(subject: Subject, command: PiecesCommand): string[] {
  const { row, topClasses = [] } = subject;
  const what = subject.kind === 'text' ? `Row ${row}, ${quote(subject.text)}` : 'The image';
  const classes = topClasses.map(
    ({ name, probability }) => `${shortClassName(name)} ${alignedPercent(probability)}`,
  );
  return [
    command === 'predict' ? `${what}:` : `${what}, in ${countPieces(subject)}:`,
    ...(classes.length > 0 ? [`  ${classes.join('; ')}`] : []),
  ];
}

/** A line for each piece, with its place. */
function valuesTable({ subject, report }: Part): ReturnType<Report['table']> {
  const [{ prediction, baseline, values, standardErrors }] = (report.result as ExplainResult).rows;
  const placeNames = subject.kind === 'image' ? ['left', 'top', 'width', 'height'] : ['start', 'end'];
  return {
    header: ['row', 'class', 'prediction', 'baseline', 'piece', ...placeNames, 'value', 'standard error'],
    rows: subject.places.map((place, at) => [
      ...[subject.row, subject.class ?? '', prediction, baseline, place.name],
      ...('box' in place ? place.box : [place.start, place.end]),
      ...[values[at], standardErrors[at]],
    ]),
  };
}
