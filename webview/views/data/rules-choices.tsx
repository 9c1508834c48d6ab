import { type ReactElement, useState } from 'react';
import { VALUE_DEFAULTS } from '../../../src/protocol/options/row-value';
import { distanceSchema } from '../../../src/protocol/options/rule';
import type { RuleValuesView } from '../../../src/protocol/results/rule-values';
import type { StudyState } from '../../../src/protocol/messages/views';
import { countOf } from '../../../src/protocol/words';
import { Select } from '../../components/controls';
import { setOption } from '../../host';
import { Invitation, ValidationChoice } from './players';

const NEIGHBOURS = ['5', '10', '20', '40'];

/** Asks for the vote columns, with the likely ones ticked. */
export function VoteInvitation({ view: { columns, suggested } }: { view: RuleValuesView }): ReactElement {
  const [ticked, setTicked] = useState(suggested);
  const toggle = (column: string): void =>
    setTicked(columns.filter((own) => ticked.includes(own) !== (own === column)));
  return (
    <Invitation icon="law" question="Which labelling rules help, and which hurt?">
      <p className="hint">
        Tick the column of each rule, annotator or model that voted on the labels. A vote is a class; −1 or an
        empty cell abstains.{' '}
        {suggested.length > 0 ? 'The ticked ones look like votes.' : 'No column looks like votes.'}
      </p>
      <div className="vote-columns" role="group" aria-label="Vote columns">
        {[...new Set([...suggested, ...columns])].map((column) => (
          <label key={column} title={column}>
            <input type="checkbox" checked={ticked.includes(column)} onChange={() => toggle(column)} />
            <span>{column}</span>
          </label>
        ))}
      </div>
      <button disabled={ticked.length === 0} onClick={() => setOption('votes', ticked)}>
        Value {ticked.length > 0 ? countOf(ticked.length, 'rule') : 'the rules'}
      </button>
    </Invitation>
  );
}

export function RulePickers({ state }: { state: StudyState }): ReactElement {
  const { neighbours, distance, weighted, tune } = state.info.study.options;
  return (
    <div className="pickers live">
      <label>
        Neighbours
        <Select
          label="Neighbours"
          value={neighbours?.toString() ?? (tune ? undefined : String(VALUE_DEFAULTS.neighbours))}
          choices={NEIGHBOURS}
          unset={tune ? 'best' : undefined}
          onChange={(count) => setOption('neighbours', count && Number(count))}
        />
      </label>
      <label>
        Distance
        <Select
          label="Distance"
          value={distance ?? (tune ? undefined : 'euclidean')}
          choices={distanceSchema.options}
          unset={tune ? 'best' : undefined}
          onChange={(choice) => setOption('distance', choice)}
        />
      </label>
      <label title="Nearer neighbours count for more">
        <input
          type="checkbox"
          checked={weighted ?? false}
          onChange={() => setOption('weighted', !weighted || undefined)}
        />
        Weighted
      </label>
      <label title="Choose these on the validation rows, and show how much they matter">
        <input
          type="checkbox"
          checked={tune ?? false}
          onChange={() => setOption('tune', !tune || undefined)}
        />
        Tune
      </label>
      <ValidationChoice state={state} />
      <button className="link" onClick={() => setOption('votes', undefined)}>
        Choose other rules
      </button>
    </div>
  );
}
