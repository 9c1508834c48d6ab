import type { ReactElement } from 'react';
import type { FastShapResult, FastShapView } from '../../../src/protocol/results/fastshap';
import {
  auditPlots,
  costSentence,
  costTable,
  fastShapHeadline,
  rowPlot,
} from '../../../src/protocol/wording/fastshap-plots';
import { sweepPlots } from '../../../src/protocol/wording/fastshap-sweep-plots';
import type { Exported } from '../../../src/protocol/options/learned';
import type { Plot } from '../../../src/protocol/results/plot';
import { Footer } from '../../components/assumptions';
import { Icon } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { PlotCards } from '../../components/plot-card';
import { send } from '../../host';
import '../../styles/trust.css';

interface Props {
  result: FastShapResult;
  row: NonNullable<FastShapView['row']>;
  isBusy: boolean;
  onSweep: () => void;
}

export function Trained({ result, row, isBusy, onSweep }: Props): ReactElement {
  const { standIns = [], sweeps, seed, game } = result;
  const curves = standIns.flatMap(({ curve }) => curve ?? []);
  return (
    <section aria-label="FastSHAP" className="fastshap">
      <p className="headline" data-row={row.fastshap.row}>
        {fastShapHeadline(result)}
      </p>
      <Plots plots={[rowPlot(row, result), ...auditPlots(result), ...curves]} />

      <h2>Cost</h2>
      <p className="finding">{costSentence(result)}</p>
      <PlainTable {...costTable(result)} alignment="lrrr" />

      <h2>Sweeps</h2>
      <Plots plots={sweepPlots(sweeps ?? {})} />
      {!sweeps?.surrogate && (
        <>
          <p className="finding">
            Compare FastSHAP with Kernel SHAP in both games, and train it with other seeds and budgets. That
            takes about eight times as long as the first training.
          </p>
          <button className="secondary" disabled={isBusy} onClick={onSweep}>
            Run the sweeps
          </button>
        </>
      )}

      <h2>Use it elsewhere</h2>
      <div className="buttons">
        <Export name="fastshap" title="FastSHAP" />
        {game === 'surrogate' && <Export name="surrogate" title="the surrogate" />}
      </div>
      <Footer
        summary={{ ...result, standIns: standIns.map((standIn) => ({ ...standIn, curve: undefined })) }}
        method={`Estimated by FastSHAP. Seed ${seed}; ± is a 95% interval.`}
      />
    </section>
  );
}

function Plots({ plots }: { plots: Plot[] }): ReactElement | undefined {
  if (plots.length === 0) return undefined;
  return (
    <div className="checks">
      <PlotCards plots={plots} />
    </div>
  );
}

function Export({ name, title }: { name: Exported; title: string }): ReactElement {
  return (
    <button className="secondary" onClick={() => send({ type: 'exportExplainer', name })}>
      <Icon name="export" /> Export {title} as ONNX
    </button>
  );
}
