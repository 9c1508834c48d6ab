import { byMagnitude, INTERVAL_WIDTH } from '../../src/protocol/wording/describe';
import type { GpView } from '../../src/protocol/results/gp';
import type { Interaction } from '../../src/protocol/results/interactions';
import { heatMap } from './heat-map';
import { network } from './network';
import type { Figure } from './parts';

/* How the doubts about a row's attributions hang together, drawn as the pairs of features are elsewhere. */

/** Between the `most` largest attributions. The table has every pair. */
export function correlationMatrix(view: GpView, most: number): Figure {
  const { features } = view.summary;
  const { values, correlations } = view.focus;
  const order = byMagnitude(values);
  const pairsAmong = (some: number[]): Interaction[] =>
    some.flatMap((second, at) =>
      some.slice(0, at).map((first) => pairOf(features, [first, second], correlations[first][second])),
    );
  const shown = order.slice(0, most);
  const summary = { features, exact: true };
  return {
    ...heatMap({ singles: singlesOf(view, shown), pairs: pairsAmong(shown), summary }),
    table: pairTable(pairsAmong(order), 'Correlation'),
  };
}

/** The `most` largest attributions, and any other that has an edge. */
export function dependencyGraph(view: GpView, most: number): Figure {
  const { features } = view.summary;
  const { values, dependencies } = view.focus;
  const pairs = dependencies.map((edge) => pairOf(features, edge.features, edge.partialCorrelation));
  const tied = dependencies.slice(0, most).flatMap((edge) => edge.features);
  const shown = [...new Set([...tied, ...byMagnitude(values)])].slice(0, Math.max(most, new Set(tied).size));
  const drawn = pairs.filter((_, at) =>
    dependencies[at].features.every((feature) => shown.includes(feature)),
  );
  return {
    ...network({ singles: singlesOf(view, shown), pairs: drawn, summary: { features, exact: true } }),
    table: pairTable(pairs, 'Partial correlation'),
  };
}

function singlesOf({ summary, focus: { values, standardErrors } }: GpView, shown: number[]): Interaction[] {
  return shown.map((feature) => ({
    features: [summary.features[feature]],
    value: values[feature],
    standardError: standardErrors[feature],
    clear: Math.abs(values[feature]) > INTERVAL_WIDTH * standardErrors[feature],
  }));
}

function pairOf(names: string[], pair: number[], value: number): Interaction {
  return { features: pair.map((feature) => names[feature]), value, standardError: 0, clear: value !== 0 };
}

function pairTable(pairs: Interaction[], measure: string): Figure['table'] {
  return {
    header: ['Feature', 'With', measure],
    rows: pairs.map(({ features, value }) => [...features, value]),
    format: (value) => value.toFixed(2).replace('-', '−'),
  };
}
