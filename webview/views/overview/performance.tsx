import { type ReactElement, useMemo } from 'react';
import type { AuditMetric, AuditResult, Confusion } from '../../../src/protocol/results/audit';
import { INTERVAL_WIDTH, numberFormat } from '../../../src/protocol/wording/describe';
import { confusionMatrix } from '../../charts/confusion';
import { ChartCard } from '../../components/chart-card';
import { PlotCard } from '../../components/plot-card';

/** How well the model predicts the labels. */
export function Performance({ result }: { result: AuditResult }): ReactElement | null {
  const { metrics, confusion, residuals, calibration } = result;
  if (metrics.length === 0) return null;
  return (
    <>
      <dl className="metrics">
        {metrics.map((metric) => (
          <Metric key={metric.name} metric={metric} />
        ))}
      </dl>
      <div className="performance">
        {confusion && <ConfusionCard confusion={confusion} />}
        {residuals && <PlotCard plot={residuals} name="residuals" />}
        {calibration && <PlotCard plot={calibration} name="calibration" />}
      </div>
    </>
  );
}

function Metric({ metric }: { metric: AuditMetric }): ReactElement {
  const { name, title, value, standardError, constant, train, isHigherBetter } = metric;
  const format = numberFormat(Math.max(Math.abs(value), isHigherBetter ? 0.1 : 0));
  const hint =
    `${isHigherBetter ? 'Higher' : 'Lower'} is better. ± is a 95% interval. ` +
    '"Constant" is the best score of a prediction that ignores the features.';
  return (
    <div data-metric={name} title={hint}>
      <dt>{title}</dt>
      <dd>
        <strong>{format(value)}</strong>{' '}
        <span className="hint nowrap">± {format(INTERVAL_WIDTH * standardError)}</span>
      </dd>
      <dd className="hint">
        <span className="nowrap">constant {format(constant)}</span>
        {train !== undefined && <span className="nowrap">train {format(train)}</span>}
      </dd>
    </div>
  );
}

function ConfusionCard({ confusion }: { confusion: Confusion }): ReactElement {
  // Each partial result brings a copy, which need not be drawn again.
  const figure = useMemo(() => confusionMatrix(confusion), [JSON.stringify(confusion)]);
  return (
    <ChartCard
      name="confusion"
      title="Confusion matrix"
      summary="Rows by their actual and their likeliest class"
      figure={figure}
    />
  );
}
