import { numberFormat } from '../wording/describe';

export interface Series {
  name: string;
  values: (number | null)[];
  /** Half the width of each value's 95% interval. */
  reaches?: number[];
  /** Makes each value the end of a range. */
  starts?: number[];
}

/** One check as a sentence and its numbers, for a chart, a terminal or a spreadsheet. */
export interface Plot {
  name: string;
  title: string;
  finding: string;
  /** What the entries are, and what the values are. */
  axes: [string, string];
  /** Numbers make a chart of lines, and names one of bars. */
  entries: number[] | string[];
  series: Series[];
  /** The entries grow by factors. */
  isLogarithmic?: boolean;
  /** The values lie between 0 and 1. */
  isShare?: boolean;
}

/** A plot's numbers, with a column for each series and for each of its intervals. */
export function plotTable({ axes, entries, series }: Plot): {
  header: string[];
  rows: (string | number | null)[][];
} {
  const columns = series.flatMap(({ name, values, reaches, starts }) => [
    ...(starts ? [{ name: `${name}, from`, values: starts }] : []),
    { name: starts ? 'to' : name, values },
    ...(reaches?.some((reach) => reach > 0)
      ? [{ name: '±', values: reaches.map((reach, at) => (values[at] === null ? null : reach)) }]
      : []),
  ]);
  return {
    header: [axes[0], ...columns.map(({ name }) => name)],
    rows: entries.map((entry, at) => [entry, ...columns.map(({ values }) => values[at])]),
  };
}

/** Entries and ranks are shown as they are, and other values with the same decimals. */
export function plotFormat({ series, isShare }: Plot): (value: number, column: number) => string {
  const format = numberFormat(
    isShare ? 1 : Math.max(0, ...series.flatMap(({ values }) => values.map((value) => Math.abs(value ?? 0)))),
  );
  return (value, column) =>
    column === 0 || series[0].starts ? value.toLocaleString('en-US') : format(value);
}
