import { type ReactElement, useMemo } from 'react';
import type { GpView } from '../../../src/protocol/results/gp';
import {
  contrastPlot,
  describeDependencies,
  describeDoubt,
  importancePlot,
  rankPlot,
  shiftPlot,
} from '../../../src/protocol/wording/gp-plots';
import type { ManyRowsView } from '../../../src/protocol/messages/requests';
import { beeswarm } from '../../charts/beeswarm';
import { ownCrowd } from '../../charts/points';
import { credibleBars } from '../../charts/gp-bars';
import { correlationMatrix, dependencyGraph } from '../../charts/gp-pairs';
import { ChartCard } from '../../components/chart-card';
import { PlotCard } from '../../components/plot-card';

const MOST = { bars: 15, paired: 10, lanes: 10 };

export function RowCharts({ view }: { view: GpView }): ReactElement {
  const { summary, focus } = view;
  const [bars, matrix, graph] = useMemo(
    () => [
      credibleBars(view, MOST.bars),
      correlationMatrix(view, MOST.paired),
      dependencyGraph(view, MOST.paired),
    ],
    [view],
  );
  const contrast = contrastPlot(summary, focus);
  const cut = (most: number): string =>
    summary.features.length > most ? ` These are the ${most} largest; the table has all.` : '';
  const legend = (
    <>
      <span>
        <span className="swatch raises" />
        rise together
      </span>
      <span>
        <span className="swatch lowers" />
        trade off
      </span>
    </>
  );
  return (
    <>
      <ChartCard
        name={`gp-row-${focus.row}`}
        title="Attributions with credible intervals"
        summary="Each attribution with its 95% credible interval"
        figure={bars}
      >
        <p className="finding">
          {describeDoubt(focus)} A pale bar could have either sign.{cut(MOST.bars)}
        </p>
      </ChartCard>
      {contrast && <PlotCard plot={contrast} name={`gp-contrast-row-${focus.row}`} />}
      <PlotCard plot={rankPlot(summary, focus)} name={`gp-ranks-row-${focus.row}`} />
      {focus.dependencies.length > 0 && (
        <>
          <ChartCard
            name={`gp-correlations-row-${focus.row}`}
            title="Correlations between attributions"
            summary="Correlation matrix of the row's attributions"
            figure={matrix}
            legend={legend}
          >
            <p className="finding">
              If one attribution is too low, which way the others are off.{cut(MOST.paired)}
            </p>
          </ChartCard>
          <ChartCard
            name={`gp-dependencies-row-${focus.row}`}
            title="Dependency graph"
            summary="Features joined by the partial correlations of their attributions"
            figure={graph}
            legend={legend}
          >
            <p className="finding">
              {describeDependencies(summary, focus)} Lines are the strongest tenth of the ties, and discs the
              attributions.
            </p>
          </ChartCard>
        </>
      )}
    </>
  );
}

interface ManyProps {
  view: GpView;
  openRow: (row: number) => void;
}

export function ManyRowCharts({
  view: { summary, many, importance, shift },
  openRow,
}: ManyProps): ReactElement {
  return (
    <>
      {many && importance && (
        <PlotCard plot={importancePlot(summary, importance, many.explained)} name="gp-importance" />
      )}
      {many && <Swarms many={many} openRow={openRow} />}
      {shift && <PlotCard plot={shiftPlot(summary, shift)} name="gp-shift" />}
    </>
  );
}

function Swarms({ many, openRow }: { many: ManyRowsView } & Pick<ManyProps, 'openRow'>): ReactElement {
  const [means, deviations] = useMemo(() => {
    const points = many.points.map((feature) => ({ ...feature, attributions: feature.standardErrors ?? [] }));
    const summary = { ...many.summary, unit: `standard deviation, ${many.summary.unit}` };
    return [many, { ...many, summary, points }].map((view) =>
      beeswarm(view, ownCrowd(view), MOST.lanes, openRow),
    );
  }, [many]);
  return (
    <>
      <ChartCard
        name="gp-means"
        title="Every row's means"
        summary="Beeswarm of posterior means"
        figure={means}
      >
        <p className="finding">
          Feature value: low <span className="ramp" /> high; grey for categories and missing values. Click a
          point to open its row.
        </p>
      </ChartCard>
      <ChartCard
        name="gp-deviations"
        title="Every row's doubt"
        summary="Beeswarm of posterior standard deviations"
        figure={deviations}
      >
        <p className="finding">
          Points far to the right mark values of a feature that the fit knows little about.
        </p>
      </ChartCard>
    </>
  );
}
