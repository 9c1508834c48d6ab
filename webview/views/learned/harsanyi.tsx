import { type ReactElement, useMemo } from 'react';
import { quantityName, rowFormat } from '../../../src/protocol/wording/describe';
import type { HarsanyiView, SpectrumResult } from '../../../src/protocol/results/harsanyi';
import {
  describeSpectrum,
  jointPlots,
  networkPlots,
  spectrumPlots,
  summariseFit,
} from '../../../src/protocol/wording/harsanyi-plots';
import { countOf } from '../../../src/protocol/words';
import { waterfall } from '../../charts/waterfall';
import { Activity } from '../../components/activity';
import { Footer } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { PlotCards } from '../../components/plot-card';
import { RowPicker } from '../../components/row-picker';
import { useNarrow } from '../../components/use-narrow';
import { askToTrain, send } from '../../host';
import '../../styles/harsanyi.css';
import type { TabProps } from '../tab';
import { TeacherPicker } from './harsanyi-pickers';

const MOST_STEPS = 14;

/** A network that explains itself exactly, and the model's own interactions beside it. */
export function Harsanyi({ state, remedy }: TabProps): ReactElement {
  const { study } = state.info;
  const { value, status, progress } = state.harsanyi;
  const hasNetwork = value?.network !== undefined;
  return (
    <>
      <RowPicker state={state} />
      <div className="pickers harsanyi-pickers">
        <TeacherPicker study={study} hasLabels={study.target !== undefined} />
        {hasNetwork ? (
          <button
            className="secondary"
            onClick={() => send({ type: 'exportExplainer', name: 'harsanyinet' })}
          >
            Export as ONNX
          </button>
        ) : (
          <button disabled={status === 'running'} onClick={() => askToTrain('harsanyi')}>
            Train a HarsanyiNet
          </button>
        )}
      </div>
      {!hasNetwork && (
        <p className="hint">
          A HarsanyiNet is a stand-in that is built from combinations of features. It names them, and gives
          its exact Shapley values for any row at once. It trains once, in some tens of seconds.
        </p>
      )}
      <Activity
        name="harsanyi"
        state={state.harsanyi}
        doing={progress && progress.total > 1 ? 'Training the network' : 'Finding the interactions'}
        remedy={remedy}
      >
        {({ network, spectrum }) => (
          <>
            {network && <Network network={network} target={study.target} />}
            {spectrum && <Spectrum result={spectrum} />}
          </>
        )}
      </Activity>
    </>
  );
}

function Network({
  network,
  target,
}: {
  network: NonNullable<HarsanyiView['network']>;
  target?: string;
}): ReactElement {
  const { result, explanation, cells, interactions } = network;
  const { row, prediction, baseline } = explanation;
  const unit = quantityName(result, target);
  const isNarrow = useNarrow();
  const figure = useMemo(
    () =>
      waterfall(
        { explanation, features: result.features, cells, unit, end: 'Network' },
        MOST_STEPS,
        isNarrow,
      ),
    [network, unit, isNarrow],
  );
  const format = rowFormat(explanation);
  const own = jointPlots(interactions, {
    name: `harsanyinet-interactions-row-${row}`,
    title: 'What acts together in this row',
    measure: result.unit,
  });
  return (
    <section aria-label="HarsanyiNet">
      <p className="headline" data-row={row}>
        The network puts the {unit} at <strong>{format(prediction)}</strong>, against a baseline of{' '}
        {format(baseline)}.
      </p>
      <p className="hint">{summariseFit(result)}</p>
      <ChartCard
        name={`harsanyinet-row-${row}`}
        title="From baseline to the network's prediction"
        summary={`Waterfall of the ${unit}`}
        figure={figure}
      />
      <PlotCards plots={[...own, ...networkPlots(result)]} />
      <Footer
        summary={result}
        method={`Exact for the network, in one pass; ${countOf(result.modelRows, 'model row')}. Seed ${result.seed}.`}
        hasGame={result.trainedOn === 'model'}
      />
    </section>
  );
}

function Spectrum({ result }: { result: SpectrumResult }): ReactElement {
  const [spectrum] = result.rows;
  return (
    <section className="harsanyi-spectrum" aria-label="Interaction spectrum">
      <h2>How few interactions does the model itself need?</h2>
      <p className="headline" data-row={spectrum.row}>
        {describeSpectrum(spectrum)}
      </p>
      <PlotCards plots={spectrumPlots(spectrum, result.unit)} />
      <Footer
        summary={result}
        method={`Exact, from every coalition; ${countOf(result.modelRows, 'model row')}.`}
        hasGame={false}
      />
    </section>
  );
}
