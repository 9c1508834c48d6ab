import { type ReactElement, type ReactNode, useEffect, useState } from 'react';
import { firstLookOf } from '../../src/protocol/results/first-look';
import {
  type Between,
  type ComparisonResult,
  comparisonWishSchema,
  possibleComparisons,
} from '../../src/protocol/results/probe';
import {
  comparisonMethod,
  comparisonSentences,
  gapPlot,
  sidesTable,
  worstTable,
  worstTitle,
} from '../../src/protocol/wording/comparison';
import { Activity } from '../components/activity';
import { FirstLook, Footer } from '../components/assumptions';
import { Input, Notice, Select } from '../components/controls';
import { FileChoice } from '../components/file-choice';
import { PlainTable } from '../components/plain-table';
import { PlotCard } from '../components/plot-card';
import { send, setOption } from '../host';
import '../styles/probe.css';
import type { TabProps } from './tab';

const MOST_BARS = 14;

const KINDS: Record<Between, { title: string; invitation: string }> = {
  models: {
    title: 'Two models',
    invitation:
      'Choose another model of the same target, to see where the two disagree and which features account for it. It may take other columns.',
  },
  cohorts: {
    title: 'Two cohorts',
    invitation:
      'Write a condition on any column, such as region = north or age >= 50, to see which features make the predictions for those rows differ. Join several by "and".',
  },
  files: {
    title: 'Two tables',
    invitation:
      'Choose another table with the same columns, to see which features make its predictions differ.',
  },
};

/** Two models on the same rows, or one model on two sets of rows. */
export function Compare({ state, remedy, openRow }: TabProps): ReactElement {
  const { study } = state.info;
  const { status, value } = state.comparison;
  const possible = possibleComparisons(study);
  const [between, setBetween] = useState(value?.between ?? possible.at(0) ?? 'models');
  const isPossible = possible.includes(between);
  const isAnswered = value?.between === between;
  // The wish holds, so later runs need not repeat it.
  useEffect(() => {
    if (isPossible && !(isAnswered && status === 'done'))
      send({ type: 'ask', activity: 'comparison', wish: { between } });
  }, [between, isPossible]);

  const condition = (key: 'cohort' | 'otherCohort', label: string, placeholder: string): ReactElement => (
    <Line title={label}>
      <Input
        label={label}
        value={study.options[key] ?? ''}
        placeholder={placeholder}
        onCommit={(text) => setOption(key, text || undefined)}
      />
    </Line>
  );
  return (
    <div className="compare">
      <Line title="Compare">
        <Select
          label="What to compare"
          value={between}
          choices={comparisonWishSchema.shape.between.options}
          titleOf={(kind) => KINDS[kind as Between].title}
          onChange={(kind) => setBetween(kind as Between)}
        />
      </Line>
      {between === 'models' && (
        <Line title="Other model">
          <FileChoice name="otherModel" file={study.otherModel} unset="Choose a model…" />
        </Line>
      )}
      {between === 'cohorts' && condition('cohort', 'Rows where', 'column = value')}
      {between === 'cohorts' && condition('otherCohort', 'Against', 'the rest')}
      {between === 'files' && (
        <Line title="New data">
          <FileChoice name="new" file={study.new} unset="Choose a table…" />
        </Line>
      )}
      {isPossible ? (
        <Activity
          name="comparison"
          state={isAnswered ? state.comparison : { ...state.comparison, value: undefined }}
          doing="Comparing rows"
          remedy={remedy}
        >
          {(result) => <Comparison result={result} target={study.target} openRow={openRow} />}
        </Activity>
      ) : (
        <Notice kind="info">{KINDS[between].invitation}</Notice>
      )}
    </div>
  );
}

function Line({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <div className="setting">
      <span>{title}</span>
      <div>{children}</div>
    </div>
  );
}

function Comparison({
  result,
  target,
  openRow,
}: {
  result: ComparisonResult;
  target?: string;
  openRow: TabProps['openRow'];
}): ReactElement {
  const [headline, ...more] = comparisonSentences(result, target);
  const [header, ...figures] = sidesTable(result, target);
  const [worstHeader, ...worst] = worstTable(result);
  return (
    <>
      <p className="headline" data-between={result.between}>
        {headline}
      </p>
      <FirstLook warnings={result.warnings} />
      {more.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
      <PlainTable header={header} rows={figures} alignment="lrr" />
      <PlotCard plot={gapPlot(result, target, MOST_BARS)} name={`compare-${result.between}`} />
      {worst.length > 0 && (
        <section className="card">
          <header>
            <h2>{worstTitle(result, target)}</h2>
          </header>
          <PlainTable
            header={worstHeader}
            rows={worst.map(([row, ...cells]) => [
              <button className="link" aria-label={`Explain row ${row}`} onClick={() => openRow(Number(row))}>
                {row}
              </button>,
              ...cells,
            ])}
            alignment="lrrr"
          />
        </section>
      )}
      <Footer summary={result} method={comparisonMethod(result)} isFinal={!firstLookOf(result.warnings)} />
    </>
  );
}
