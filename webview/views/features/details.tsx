import { type ReactElement, useMemo, useState } from 'react';
import { type FeaturesView, rankedFeatures } from '../../../src/protocol/results/importance';
import { IMPORTANCE_CHOICES } from '../../../src/protocol/options/importance-choices';
import { methodColumns } from '../../charts/methods';
import { Facts, Warnings } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { Icon } from '../../components/controls';
import { PlotCards } from '../../components/plot-card';

export const MOST_FEATURES = 16;

type Result = FeaturesView['results'][number];

/** What one method means and rests on, and the rest of what it found. */
export function MethodDetails({ result, isFinal }: { result: Result; isFinal: boolean }): ReactElement {
  const [isOpen, setIsOpen] = useState(false);
  const { choice, findings, facts, plots, warnings, unit, beside } = result;
  const { title, meaning } = IMPORTANCE_CHOICES[choice];
  return (
    <details
      className="method"
      data-method={choice}
      onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}
    >
      <summary>
        <strong>{title}</strong>{' '}
        {isFinal && warnings.length > 0 && (
          <span className="caution" role="img" aria-label="with warnings" title={warnings.join(' ')}>
            <Icon name="warning" />
          </span>
        )}{' '}
        <span className="muted">{meaning}</span>
      </summary>
      {isOpen && (
        <>
          {findings.map((finding) => (
            <p key={finding}>{finding}</p>
          ))}
          {isFinal && <Warnings warnings={warnings} />}
          {beside.length > 0 && <Beside result={result} />}
          <PlotCards plots={plots} prefix={`${choice}-`} />
          <Facts facts={{ Unit: unit, ...facts }} />
        </>
      )}
    </details>
  );
}

function Beside({ result }: { result: Result }): ReactElement {
  const figure = useMemo(() => {
    const { features, beside } = result;
    const columns = [result, ...beside].map((scores) => ({ ...scores, features }));
    return methodColumns(columns, rankedFeatures(result), MOST_FEATURES);
  }, [result]);
  return (
    <ChartCard
      name={`${result.choice}-beside`}
      title="From the same run"
      summary={`${result.title} beside the measures computed with it`}
      figure={figure}
    />
  );
}
