import { numberFormat } from '../../src/protocol/wording/describe';
import type { Histogram } from '../../src/protocol/results/row-values';
import { countOf } from '../../src/protocol/words';
import { BASE_OPTIONS, type Figure, valueAxis, zeroLine } from './parts';

const HEIGHT = 160;

/** How many rows have each value. Those below zero take the colour of harm. */
export function valueHistogram({ first, width, counts }: Histogram, unit: string): Figure {
  const edgeOf = (bin: number): number => (first + bin) * width;
  const [min, max] = [edgeOf(0), edgeOf(counts.length)];
  const format = numberFormat(Math.max(-min, max));
  return {
    height: HEIGHT,
    table: {
      header: ['From', 'Below', 'Rows'],
      rows: counts.map((count, bin) => [edgeOf(bin), edgeOf(bin + 1), count]),
      format: (value, column) => (column < 2 ? format(value) : value.toLocaleString('en-US')),
    },
    config: (theme) => ({
      type: 'bar',
      data: {
        datasets: [
          {
            data: counts.map((count, bin) => ({ x: edgeOf(bin + 0.5), y: count || NaN })),
            backgroundColor: counts.map((_, bin) => (edgeOf(bin) < 0 ? theme.raises : theme.lowers)),
            categoryPercentage: 1,
            // The few rows in a tail are the ones to see.
            minBarLength: 2,
          },
        ],
      },
      options: {
        ...BASE_OPTIONS,
        interaction: { mode: 'nearest', axis: 'x', intersect: false },
        scales: {
          x: { ...valueAxis(theme, `Value, in ${unit}`), min, max, offset: false, grid: { display: false } },
          y: valueAxis(theme, 'Rows'),
        },
        plugins: {
          tooltip: {
            callbacks: {
              title: ([{ dataIndex: bin }]) => `${format(edgeOf(bin))} to ${format(edgeOf(bin + 1))}`,
              label: ({ dataIndex: bin }) => countOf(counts[bin], 'row'),
            },
          },
        },
      },
      plugins: [zeroLine('x', theme)],
    }),
  };
}
