import type { ReactElement } from 'react';
import { describeFit, INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import type { MechanismFit, SamplerDetails } from '../../src/protocol/results/results';
import { PlainTable } from './plain-table';

/** How well the stand-ins behind a game fit. The intervals of an explanation do not cover their misfit. */

export function SamplerChoice({
  chosen,
  comparison,
}: {
  chosen: string;
  comparison: NonNullable<SamplerDetails['comparison']>;
}): ReactElement {
  const format = numberFormat(comparison[0].error);
  const rows = comparison.map(({ name, error, excess, excessStandardError }, rank) => [
    name === chosen ? <strong>{name} (chosen)</strong> : name,
    format(error),
    rank === 0 ? '' : `${format(excess, true)} ± ${format(INTERVAL_WIDTH * excessStandardError)}`,
  ]);
  return (
    <details>
      <summary>How the samplers compare</summary>
      <p className="hint">
        The squared gap between the prediction and its mean given some features, on held-out rows. A near tie
        goes to the steadier sampler.
      </p>
      <PlainTable header={['Sampler', 'Error', 'Beyond the best']} rows={rows} alignment="lrr" />
    </details>
  );
}

export function MechanismFits({ fits }: { fits: MechanismFit[] }): ReactElement {
  const rows = fits.map((fit) => [
    fit.name,
    fit.inputs.length > 0 ? fit.family : 'no causes',
    describeFit(fit),
    fit.inputs.length > 0 ? (fit.logLikelihood - fit.baselineLogLikelihood).toFixed(2) : '',
  ]);
  return (
    <details open>
      <summary>How well each node follows from its causes</summary>
      <p className="hint">
        On held-out rows. The gain is in log-likelihood. The intervals above do not cover a poor fit.
      </p>
      <PlainTable header={['Node', 'Mechanism', 'Fit', 'Gain']} rows={rows} alignment="lllr" />
    </details>
  );
}
