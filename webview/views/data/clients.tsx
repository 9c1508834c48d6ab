import type { ReactElement } from 'react';
import { clientMethodSchema } from '../../../src/protocol/options/client';
import {
  classTable,
  clientTable,
  type ClientValuesResult,
  type ValuedClients,
} from '../../../src/protocol/results/client-values';
import { learnerSchema } from '../../../src/protocol/options/row-value';
import type { StudyState } from '../../../src/protocol/messages/views';
import { countOf } from '../../../src/protocol/words';
import { Activity } from '../../components/activity';
import { Facts, Warnings } from '../../components/assumptions';
import { Select } from '../../components/controls';
import { PlotCards } from '../../components/plot-card';
import { send, setOption } from '../../host';
import type { TabProps } from '../tab';
import { FoldedTable, Invitation, Standing, TargetInvitation, ValidationChoice } from './players';

const chooseModels = (): void => send({ type: 'chooseClientModels' });

/** What each site, vendor or device adds to a shared model. */
export function Clients({ state, remedy }: TabProps): ReactElement {
  const { target, clientModels, options } = state.info.study;
  if (target === undefined) return <TargetInvitation state={state} />;
  const isChosen = clientModels !== undefined || options.client !== undefined;
  const doing = clientModels ? 'Scoring coalitions' : isChosen ? 'Training rounds' : 'Looking for clients';
  return (
    <div className="sources">
      {isChosen && <ClientPickers state={state} />}
      <Activity name="clientValues" state={state.clientValues} doing={doing} remedy={remedy}>
        {(view) =>
          isChosen ? view.result && <Values result={view.result} /> : <ClientInvitation view={view} />
        }
      </Activity>
    </div>
  );
}

function ClientInvitation({ view: { columns, suggested } }: { view: ClientValuesResult }): ReactElement {
  return (
    <Invitation icon="organization" question="Whose data helps the shared model, and whose hurts?">
      <p className="hint">
        Name the column that says which site, vendor or device each row came from, and federated training is
        simulated on them.
      </p>
      {suggested.slice(0, 3).map((column) => (
        <button key={column} onClick={() => setOption('client', column)}>
          Value by {column}
        </button>
      ))}
      <Select
        label="Client column"
        value={undefined}
        unset={suggested.length > 0 ? 'Another column' : 'Choose a column'}
        choices={columns}
        onChange={(column) => setOption('client', column)}
      />
      <p className="hint">
        Or value a real round:{' '}
        <button className="link" onClick={chooseModels}>
          choose each client's model…
        </button>
      </p>
    </Invitation>
  );
}

function ClientPickers({ state }: { state: StudyState }): ReactElement {
  const { clientModels, options } = state.info.study;
  return (
    <div className="pickers live">
      <label>
        Method
        <Select
          label="Client method"
          value={options.clientMethod ?? 'auto'}
          choices={clientMethodSchema.options}
          onChange={(method) => setOption('clientMethod', method)}
        />
      </label>
      {!clientModels && (
        <label>
          Learner
          <Select
            label="Client learner"
            value={options.clientLearner}
            unset="linear, in rounds"
            choices={learnerSchema.options}
            onChange={(learner) => setOption('clientLearner', learner)}
          />
        </label>
      )}
      <ValidationChoice state={state} />
      <span className="chosen-file">
        <span className="muted">Clients</span>
        {clientModels ? countOf(clientModels.length, 'model') : options.client}
        <button
          className="link"
          onClick={() => setOption(clientModels ? 'clientModels' : 'client', undefined)}
        >
          Choose others
        </button>
      </span>
    </div>
  );
}

function Values({ result }: { result: ValuedClients }): ReactElement {
  const { unit, warnings, byClass, plots, facts } = result;
  return (
    <>
      <Standing result={result} noun="Client" unit={unit} />
      <Warnings warnings={warnings} />
      <FoldedTable title="Weights in the shared model" {...clientTable(result)} />
      {byClass && <FoldedTable title="Values by class" {...classTable(result)} />}
      <PlotCards plots={plots} prefix="clients-" />
      <Facts facts={facts} />
    </>
  );
}
