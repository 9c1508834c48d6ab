import type { ReactElement } from 'react';
import { describeMethod, describeValues } from '../../../src/protocol/wording/describe';
import type { Study } from '../../../src/protocol/options/options';
import type { Edit, EditableFeature, WhatIfResult } from '../../../src/protocol/results/probe';
import { valueText, whatIfPlot, whatIfSentence } from '../../../src/protocol/wording/probe';
import { Footer, Warnings } from '../../components/assumptions';
import { IconButton, Input, Select } from '../../components/controls';
import { PlotCard } from '../../components/plot-card';
import { setOption } from '../../host';

const MOST_BARS = 20;

interface Props {
  view: WhatIfResult;
  study: Study;
  edits: Edit[];
  onEdit: (edits: Edit[]) => void;
}

export function WhatIf({ view, study: { target, options }, edits, onEdit }: Props): ReactElement {
  const { row, editable = [], after, features, exact, seed } = view;
  const { fixed = [] } = options;
  const change = (feature: string, text: string | undefined): void =>
    onEdit([
      ...edits.filter((edit) => edit.feature !== feature),
      ...(text === undefined ? [] : [{ feature, text }]),
    ]);
  const toggle = (name: string): void => {
    const next = fixed.includes(name) ? fixed.filter((other) => other !== name) : [...fixed, name];
    setOption('fixed', next.length > 0 ? next : undefined);
  };
  const method = `${describeMethod({ ...view, analysis: 'explain' })}.${exact ? '' : ` Seed ${seed}; ± is a 95% interval.`}`;
  return (
    <>
      <p className="headline" data-row={row} data-changes={view.changes.length} aria-live="polite">
        {whatIfSentence(view, target)}
      </p>
      <div className="edits">
        {editable.map((feature) => (
          <Editor
            key={feature.name}
            feature={feature}
            text={edits.find((edit) => edit.feature === feature.name)?.text}
            isFixed={fixed.includes(feature.name)}
            onChange={(text) => change(feature.name, text)}
            onLock={() => toggle(feature.name)}
          />
        ))}
      </div>
      <PlotCard plot={whatIfPlot(view, target, MOST_BARS)} name={`what-if-row-${row}`} />
      <p className="hint">{describeValues(after, features).join(' ')}</p>
      <Warnings warnings={view.warnings} />
      <details>
        <summary>What was assumed</summary>
        <Footer summary={view} method={method} isFinal={false} />
      </details>
    </>
  );
}

interface EditorProps {
  feature: EditableFeature;
  text: string | undefined;
  isFixed: boolean;
  /** Undefined restores the row's own value. */
  onChange: (text: string | undefined) => void;
  onLock: () => void;
}

function Editor({ feature, text, isFixed, onChange, onLock }: EditorProps): ReactElement {
  const { name, value, levels, range, problem, note } = feature;
  const own = String(value ?? '');
  const shown = text ?? own;
  const commit = (next: string | undefined): void => onChange(next === own ? undefined : next);
  return (
    <div className={`edit ${text === undefined ? '' : problem ? 'wrong' : 'changed'}`} data-feature={name}>
      <IconButton
        icon={isFixed ? 'lock' : 'unlock'}
        label={`Keep ${name} fixed in counterfactuals`}
        pressed={isFixed}
        onClick={onLock}
      />
      <span title={range ? `${name}: ${range.map(valueText).join(' to ')} in the data` : name}>{name}</span>
      {levels ? (
        <Select
          label={name}
          value={shown}
          choices={[...new Set([...levels, own, shown, ''])]}
          titleOf={(level) => level || '(missing)'}
          onChange={commit}
        />
      ) : (
        <Input label={name} value={shown} placeholder="missing" onCommit={commit} />
      )}
      {text !== undefined && (
        <p className="hint">
          {(problem ?? note) && <span role={problem ? 'alert' : 'note'}>{problem ?? note} </span>}
          <button className="link" onClick={() => onChange(undefined)}>
            Back to {valueText(value)}
          </button>
        </p>
      )}
    </div>
  );
}
