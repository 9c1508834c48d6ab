import type { RowExplanation } from '../../protocol/results/results';
import { type Naming, tableAndText } from '../explain/explain-report';
import type { Report } from '../output/report';
import { type Account, type Start, summarise } from './account';
import type { ShardField } from './shard-file';

export interface Finished {
  start: Start;
  account: Account;
  /** Reads the rows anew each time. */
  rows: () => Iterable<RowExplanation>;
  shard?: ShardField;
}

/** A report that never holds its rows. */
export function batchReport({ start, account, rows, shard }: Finished, naming: Naming): Report {
  const source = { length: account.rowCount, [Symbol.iterator]: () => rows()[Symbol.iterator]() };
  const summary = summarise(start, account, source);
  const lineBreak = shard ? '\n' : '';
  const shown = tableAndText({ ...summary, rows: source }, naming);
  return {
    result: summary,
    table: () => shown.table(),
    text: () =>
      shard
        ? `${shown.text()}\n\nThis is shard ${shard.index}/${shard.count}. To merge it later, add --out FILE.json.`
        : shown.text(),
    *json() {
      yield JSON.stringify({ ...summary, shard, rows: [] }).slice(0, -']}'.length);
      let comma = '';
      for (const row of source) {
        yield `${comma}${lineBreak}${JSON.stringify(row)}`;
        comma = ',';
      }
      yield `${lineBreak}]}\n`;
    },
  };
}
