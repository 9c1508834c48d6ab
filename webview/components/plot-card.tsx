import { memo, type ReactElement, useMemo } from 'react';
import type { Plot } from '../../src/protocol/results/plot';
import { plotFigure, seriesColour } from '../charts/plot';
import { useTheme } from '../charts/theme';
import { ChartCard } from './chart-card';

/** A plot with its legend and finding. Partial results bring copies of earlier plots, which are not drawn again. */
export const PlotCard = memo(
  function PlotCard({ plot, name }: { plot: Plot; name: string }): ReactElement {
    const theme = useTheme();
    const figure = useMemo(() => plotFigure(plot), [plot]);
    return (
      <ChartCard
        name={name}
        title={plot.title}
        summary={plot.finding}
        figure={figure}
        legend={plot.series.map(({ name }, index) => (
          <span key={name}>
            <span className="swatch" style={{ background: seriesColour(theme, index) }} />
            {name}
          </span>
        ))}
      >
        <p className="finding">{plot.finding}</p>
      </ChartCard>
    );
  },
  (before, after) => JSON.stringify(before) === JSON.stringify(after),
);

/** `prefix` sets the names of their exports apart from those of other results. */
export function PlotCards({ plots, prefix = '' }: { plots: Plot[]; prefix?: string }): ReactElement[] {
  return plots.map((plot) => <PlotCard key={plot.name} plot={plot} name={prefix + plot.name} />);
}
