import type { ClientMethod } from '../options/client';
import { INTERVAL_WIDTH } from '../wording/describe';
import type { Plot } from './plot';
import { descending } from './ranks';
import { valueFormat } from '../wording/rule-values';
import { alignedPercent } from '../words';

export interface ValuedClients {
  schemaVersion: number;
  analysis: 'value clients';
  warnings: string[];
  players: string[];
  values: number[];
  standardErrors: number[];
  /** What a value is, such as "accuracy added in a round". */
  unit: string;
  method: Exclude<ClientMethod, 'auto'>;
  averaging: 'weights' | 'predictions';
  /** Each client's mean weight in the shared model. */
  shares: number[];
  /** For a client column: each client's rows, and the share of the rounds that it trained in. */
  rows?: number[];
  selected?: number[];
  /** For each class, the clients' values on its validation rows. */
  byClass?: { class: string; values: number[] }[];
  plots: Plot[];
  facts: Record<string, string>;
}

export interface ClientValuesResult {
  warnings: string[];
  /** The training table's columns that could name clients, and the likeliest of them. */
  columns: string[];
  suggested: string[];
  /** Absent until a column or models are chosen. */
  result?: ValuedClients;
}

/** The clients in words, the best first. */
export function clientTable(result: ValuedClients): { header: string[]; rows: string[][] } {
  const { players, values, standardErrors, shares, rows, selected } = result;
  const format = valueFormat(result);
  return {
    header: ['Client', 'Value', '±', 'Weight', ...(rows ? ['Rows'] : []), ...(selected ? ['Selected'] : [])],
    rows: descending(values).map((client) => [
      players[client],
      format(values[client]),
      format(INTERVAL_WIDTH * standardErrors[client]),
      alignedPercent(shares[client]),
      ...(rows ? [rows[client].toLocaleString('en-US')] : []),
      ...(selected ? [alignedPercent(selected[client])] : []),
    ]),
  };
}

export function classTable({ players, values, byClass = [] }: ValuedClients): {
  header: string[];
  rows: string[][];
} {
  const format = valueFormat({ values: byClass.flatMap((own) => own.values) });
  return {
    header: ['Client', ...byClass.map((own) => own.class)],
    rows: descending(values).map((client) => [
      players[client],
      ...byClass.map((own) => format(own.values[client], true)),
    ]),
  };
}
