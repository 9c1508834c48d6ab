import { type ReactElement, useMemo, useState } from 'react';
import type { SignificanceResult } from '../../../src/protocol/results/causal';
import { pValueText, significanceRows } from '../../../src/protocol/wording/describe';
import type { StudyState } from '../../../src/protocol/messages/views';
import { countOf } from '../../../src/protocol/words';
import { mediationBoxes } from '../../charts/mediation';
import { Activity } from '../../components/activity';
import { Warnings } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { Select } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { setOption } from '../../host';

/** Tests of the attributions of many rows, and the mediation plot. They run once the section is opened. */
export function Significance({ state, features }: { state: StudyState; features: string[] }): ReactElement {
  const [isOpen, setIsOpen] = useState(false);
  const { cause, mediator } = state.info.study.options;
  const picker = (key: string, value: string | undefined): ReactElement => (
    <Select
      label={`The ${key}`}
      value={value}
      choices={features}
      unset={`a ${key}…`}
      onChange={(name) => setOption(key, name)}
    />
  );
  return (
    <details className="live" onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
      <summary>Significance and mediation</summary>
      {isOpen && (
        <>
          <p className="actions">
            Compare {picker('cause', cause)} across {picker('mediator', mediator)}
          </p>
          <Activity name="significance" state={state.significance} doing="Testing">
            {(result) => <Tests result={result} />}
          </Activity>
        </>
      )}
    </details>
  );
}

function Tests({ result }: { result: SignificanceResult }): ReactElement {
  const { mediation, rowsUsed, warnings, explanation } = result;
  const figure = useMemo(() => mediation && mediationBoxes(mediation), [mediation]);
  const rows = significanceRows(result);
  return (
    <>
      {mediation && figure && (
        <ChartCard
          name="mediation"
          title={`${mediation.cause} by ${mediation.mediator}`}
          summary="Box plot of the cause's attributions"
          figure={figure}
        >
          <p className="hint">
            Boxes that differ fit mediation, but do not prove it. Kruskal–Wallis p-value:{' '}
            {pValueText(mediation.pValue)}.
          </p>
        </ChartCard>
      )}
      <p className="hint">
        Do a feature's attributions say anything of the target that the others' do not? P-values on{' '}
        {countOf(rowsUsed, 'row')}, not corrected for their number.
      </p>
      <PlainTable
        header={['Feature', 'Likelihood ratio', 'Matched permutation']}
        rows={rows}
        alignment="lrr"
      />
      <Warnings warnings={warnings.filter((warning) => !explanation.warnings.includes(warning))} />
    </>
  );
}
