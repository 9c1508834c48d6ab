import { type ReactElement, useMemo } from 'react';
import { worstTable } from '../../../src/protocol/wording/row-values';
import type { RowValuesView } from '../../../src/protocol/results/row-values';
import { countOf } from '../../../src/protocol/words';
import { valueHistogram } from '../../charts/value-histogram';
import { Activity } from '../../components/activity';
import { Facts, Warnings } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { IconButton, Input, Notice, Select } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { PlotCards } from '../../components/plot-card';
import { send, setOption } from '../../host';
import type { TabProps } from '../tab';
import { RowPickers } from './row-pickers';

/** What each training row is worth, and what removing the worst does. */
export function Rows({ state: { info, inspect, rowValues }, remedy }: TabProps): ReactElement {
  const { study } = info;
  if (study.target === undefined) {
    return (
      <Notice kind="info">
        <p>
          A row is valued by how it helps to predict the labels of other rows. Which column holds the labels?
        </p>
        <Select
          label="Target"
          value={undefined}
          unset="Choose a column"
          choices={inspect.value?.columns ?? []}
          onChange={(target) => setOption('target', target)}
        />
      </Notice>
    );
  }
  return (
    <>
      <RowPickers study={study} />
      <Activity name="rowValues" state={rowValues} doing="Valuing rows" remedy={remedy}>
        {(view) => (
          <Values view={view} remove={study.options.remove} isCurrent={rowValues.status === 'done'} />
        )}
      </Activity>
    </>
  );
}

function Values({
  view,
  remove,
  isCurrent,
}: {
  view: RowValuesView;
  remove?: number;
  isCurrent: boolean;
}): ReactElement {
  const {
    findings: [headline, ...findings],
    plots,
    histogram,
    removal,
    facts,
    warnings,
    title,
    unit,
    data,
  } = view;
  const figure = useMemo(() => valueHistogram(histogram, unit), [histogram, unit]);
  const setCut = (text: string): void => {
    if (/^[\d,]*$/.test(text))
      setOption('remove', text === '' ? undefined : Number(text.replaceAll(',', '')));
  };
  return (
    <div className="row-values">
      <p className="headline">{headline}</p>
      {findings.map((finding) => (
        <p key={finding}>{finding}</p>
      ))}
      <Warnings warnings={warnings} />
      <div className="actions live">
        <label>
          Remove{' '}
          <Input
            label="Rows to remove"
            value={String(remove ?? '')}
            placeholder={removal.isChosen ? String(removal.rows.length) : ''}
            onCommit={setCut}
          />{' '}
          rows
        </label>
        <button
          disabled={!isCurrent || removal.rows.length === 0}
          onClick={() => send({ type: 'writeCleanedCopy' })}
        >
          Write Cleaned Copy
        </button>
      </div>
      <ChartCard name="row-values" title={`${title} values of ${data}`} summary={headline} figure={figure} />
      <Worst view={view} />
      <PlotCards plots={plots} prefix="rows-" />
      <Facts facts={facts} />
    </div>
  );
}

function Worst({ view: { worst } }: { view: RowValuesView }): ReactElement {
  const { header, rows, alignment } = useMemo(() => worstTable(worst), [worst]);
  const linked = rows.map(([number, ...cells], at) => [
    <button
      className="link"
      title="Show its line"
      onClick={() => send({ type: 'showTrainingRow', row: worst.rows[at].row })}
    >
      {number}
    </button>,
    ...cells,
  ]);
  const save = (): void => {
    const exported = worst.rows.map(({ row, value, standardError, cells }) => [
      row,
      value,
      standardError,
      ...cells,
    ]);
    const columns = ['row', 'value', 'standard error', ...worst.columns];
    send({
      type: 'saveChart',
      name: 'lowest-rows',
      content: { format: 'csv', header: columns, rows: exported },
    });
  };
  return (
    <section className="card worst-rows">
      <header>
        <h2>The lowest {countOf(rows.length, 'row')}</h2>
        <IconButton icon="desktop-download" label="Save as CSV" onClick={save} />
      </header>
      <PlainTable header={header} rows={linked} alignment={alignment} />
    </section>
  );
}
