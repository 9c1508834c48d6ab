import { type ReactElement, useMemo } from 'react';
import type { AcquisitionResult } from '../../../src/protocol/results/acquire';
import { acquisitionPlots, lossPlots, stoppingTable } from '../../../src/protocol/wording/acquire-plots';
import { acquisitionFacts, acquisitionSentence } from '../../../src/protocol/wording/acquire';
import { Facts, Warnings } from '../../components/assumptions';
import { PlainTable } from '../../components/plain-table';
import { PlotCards } from '../../components/plot-card';

/** How the policy does on the test rows, and what was trained. */
export function Scores({ result }: { result: AcquisitionResult }): ReactElement {
  const [plots, losses] = useMemo(() => [acquisitionPlots(result), lossPlots(result)], [result]);
  const { title, header, rows } = stoppingTable(result);
  return (
    <>
      <p className="headline">{acquisitionSentence(result)}</p>
      <PlotCards plots={plots} />
      <h3>{title}</h3>
      <PlainTable header={header} rows={rows} alignment="lrrrr" />
      <footer>
        <Warnings warnings={result.warnings} />
        <Facts facts={acquisitionFacts(result)} />
        <details className="diagnostics">
          <summary>How the training went</summary>
          <PlotCards plots={losses} />
        </details>
      </footer>
    </>
  );
}
