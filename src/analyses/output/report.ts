import { type Plot, plotFormat, plotTable } from '../../protocol/results/plot';
import type { StandIn } from '../../protocol/results/stand-in';

/** A finished analysis, in each form that it can be shown or saved. */
export interface Report {
  result: { warnings: string[] };
  /** DAGitty text, from an analysis that makes a graph. */
  graph?: string;
  /** A SARIF log, from an analysis that has findings. */
  sarif?(): object;
  /** A page that stands alone. */
  html?(): string;
  /** A trained explainer, for use elsewhere. */
  onnx?(): Uint8Array;
  /** The JSON in pieces, where `result` lacks rows that are too many to hold. */
  json?(): Iterable<string>;
  /** Where those rows wait. Whoever asked for a batch closes it, saying whether they were delivered. */
  scratch?: { folder?: string; close(isSpent: boolean): void };
  /** The findings are as bad as `--fail-on` names. */
  hasFailed?: boolean;
  /** For a terminal. */
  text(): string;
  /** For a spreadsheet. */
  table(): { header: string[]; rows: Iterable<(string | number)[]> };
}

/** Lines of aligned columns. `alignment` has an `l` or `r` for each. */
export function alignColumns(rows: string[][], alignment: string): string[] {
  // A cell must not move the cursor or recolour the terminal.
  const safe = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths = safe[0].map((_, column) =>
    safe.reduce((widest, row) => Math.max(widest, row[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    alignment[column] === 'l' ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return safe.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

/** Sentences name features, which must not move the cursor or recolour the terminal. */
export function plainLines(lines: string[]): string {
  return lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}

/** A plot's title, finding and numbers, after an empty line. */
export function plotLines(plot: Plot): string[] {
  const { header, rows } = plotTable(plot);
  const format = plotFormat(plot);
  const cells = rows.map((row) =>
    row.map((cell, column) => (typeof cell === 'number' ? format(cell, column) : (cell ?? ''))),
  );
  return ['', `${plot.title} (${plot.axes[1]})`, plot.finding, ...alignColumns([header, ...cells], 'l')];
}

export function factLines(facts: Record<string, string>): string[] {
  return Object.entries(facts).map(([term, fact]) => `${term}: ${fact}`);
}

export function standInLines(standIns: StandIn[] = []): string[] {
  return standIns.map(({ name, description }) => `${name}: ${description}`);
}
