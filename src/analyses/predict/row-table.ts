import { cellText, type Column } from '../../data/table';
import { indexOfLargest, range } from '../../math/vectors';
import { numberFormat } from '../../protocol/wording/describe';
import { type Page, PAGE_SIZE, type PageQuery } from '../../protocol/messages/requests';
import { quote } from '../../protocol/words';
import { shortCell } from '../setup/feature-values';
import type { Job } from '../job';
import { readLabels } from '../setup/labels';
import { predictRows } from './predict';
import type { Setup } from '../setup/setup';

interface TableColumn {
  title: string;
  hint?: string;
  isNumeric: boolean;
  text(row: number): string;
  /** What the column sorts by. NaN goes last in either direction. */
  rank(row: number): number;
}

/** Every row with its prediction and error, served a page at a time. */
export class RowTable {
  private sorted?: { key: string; rows: Uint32Array };

  private constructor(
    private readonly rowCount: number,
    private readonly columns: TableColumn[],
    private readonly isWrong: (row: number) => boolean,
    private readonly note: string | undefined,
  ) {}

  static async build(setup: Setup, output: number, job: Job): Promise<RowTable> {
    const { model, data, target } = setup;
    const { rowCount } = data.table;
    const width = model.outputs.length;
    const outputs = await predictRows(setup, range(rowCount), 'output', job);
    const predictionOf = (row: number): number => outputs[row * width + output];
    const isClassifier = model.task === 'classification';
    const largest = outputs.reduce(
      (most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most),
      0,
    );
    const format = numberFormat(isClassifier ? 1 : largest, 4);
    const numbers = (
      title: string,
      hint: string,
      valueOf: (row: number) => number,
      signed = false,
    ): TableColumn => ({
      title,
      hint,
      isNumeric: true,
      text: (row) => (Number.isNaN(valueOf(row)) ? '—' : format(valueOf(row), signed)),
      rank: signed ? (row) => Math.abs(valueOf(row)) : valueOf,
    });

    const columns: TableColumn[] = [
      { title: 'Row', isNumeric: true, text: String, rank: (row) => row },
      isClassifier
        ? numbers(`P(${model.outputs[output]})`, 'The predicted probability of this class', predictionOf)
        : numbers('Prediction', "The model's output", predictionOf),
    ];
    const labels = readLabels(setup);
    if (target) columns.push(dataColumn(target));
    if (labels && isClassifier) {
      const missed = (row: number): number => 1 - outputs[row * width + labels.values[row]];
      columns.push(numbers('Error', 'The probability not given to the true class', missed));
    } else if (labels) {
      const residual = (row: number): number => predictionOf(row) - labels.values[row];
      columns.push(numbers('Error', 'Prediction minus target. Sorts by size.', residual, true));
    }
    columns.push(...[...new Set(data.columns)].map(dataColumn));

    const isWrong = (row: number): boolean => {
      const label = isClassifier ? (labels?.values[row] ?? NaN) : NaN;
      return (
        !Number.isNaN(label) && indexOfLargest(outputs.subarray(row * width, (row + 1) * width)) !== label
      );
    };
    const noErrors = target
      ? `${quote(target.name)} does not hold what the model predicts, so there are no errors to show.`
      : 'Choose a target under Setup to see errors.';
    return new RowTable(rowCount, columns, isWrong, labels ? labels.note : noErrors);
  }

  page(wanted: PageQuery): Page {
    const sortBy = wanted.sortBy < this.columns.length ? wanted.sortBy : 0;
    const query = { ...wanted, sortBy, offset: wanted.offset < this.rowCount ? wanted.offset : 0 };
    const rows = [...this.order(query).subarray(query.offset, query.offset + PAGE_SIZE)];
    return {
      query,
      total: this.rowCount,
      header: this.columns.map(({ title, hint, isNumeric }) => ({ title, hint, isNumeric })),
      rows: rows.map((row) => ({
        row,
        cells: this.columns.map((column) => column.text(row)),
        isWrong: this.isWrong(row),
      })),
      note: this.note,
    };
  }

  private order({ sortBy, descending }: PageQuery): Uint32Array {
    const key = `${sortBy} ${descending}`;
    if (this.sorted?.key !== key) {
      const rows = Uint32Array.from(range(this.rowCount));
      const ranks = Float64Array.from(rows, (row) => this.columns[sortBy].rank(row) * (descending ? -1 : 1));
      const isMissing = (row: number): number => +Number.isNaN(ranks[row]);
      this.sorted = {
        key,
        rows: rows.sort((a, b) => isMissing(a) - isMissing(b) || ranks[a] - ranks[b] || a - b),
      };
    }
    return this.sorted.rows;
  }
}

function dataColumn(column: Column): TableColumn {
  const { name: title, kind, values, spelling } = column;
  if (kind !== 'category') {
    return {
      title,
      isNumeric: kind === 'number',
      text: (row) => shortCell(column, row),
      rank: (row) => values[row],
    };
  }
  const ranks = new Map(
    spelling?.levels.toSorted(new Intl.Collator('en').compare).map((level, rank) => [level, rank]),
  );
  const rank = (row: number): number => ranks.get(cellText(column, row)) ?? NaN;
  return { title, isNumeric: false, text: (row) => shortCell(column, row), rank };
}
