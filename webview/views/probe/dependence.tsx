import { type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import type { DependenceResult } from '../../../src/protocol/results/probe';
import { dependenceMethod, dependenceSentence, predictedName } from '../../../src/protocol/wording/probe';
import { curveColours, dependenceCurves } from '../../charts/probe-dependence';
import { useTheme } from '../../charts/theme';
import { Activity } from '../../components/activity';
import { Warnings } from '../../components/assumptions';
import { ChartCard } from '../../components/chart-card';
import { Select } from '../../components/controls';
import { send } from '../../host';
import type { TabProps } from '../tab';

export function Dependence({
  state,
  remedy,
  subject,
}: Pick<TabProps, 'state' | 'remedy' | 'subject'>): ReactElement {
  const { target, options } = state.info.study;
  const { value } = state.dependence;
  const { whatIf, counterfactuals } = state;
  const [wish, setWish] = useState<{ feature?: string; centred?: boolean }>({});
  const { feature = value?.feature, centred = value?.centred ?? options.centred } = wish;
  const ask = (changes: typeof wish): void => {
    setWish({ ...wish, ...changes });
    send({ type: 'ask', activity: 'dependence', wish: { feature, centred, ...changes } });
  };
  const section = useRef<HTMLElement>(null);
  useEffect(() => {
    if (subject !== undefined) ask({ feature: subject });
  }, [subject]);
  // Each first result makes the page longer, and would push the chart out of sight again.
  const filled = [whatIf.value, counterfactuals.value, value].filter(Boolean).length;
  useEffect(() => {
    if (subject !== undefined) section.current?.scrollIntoView();
  }, [subject, filled]);

  return (
    <section aria-label="Partial dependence" ref={section}>
      <header>
        <h2>How does one feature act?</h2>
        <Select
          label="Feature to vary"
          value={value?.feature}
          choices={value?.features ?? state.inspect.value?.features ?? []}
          onChange={(name) => ask({ feature: name })}
        />
        <label>
          <input type="checkbox" checked={centred ?? false} onChange={() => ask({ centred: !centred })} />
          Centred
        </label>
      </header>
      <Activity name="dependence" state={state.dependence} doing="Varying the feature" remedy={remedy}>
        {(result) => <Curves result={result} target={target} shown={whatIf.value?.warnings ?? []} />}
      </Activity>
    </section>
  );
}

function Curves({
  result,
  target,
  shown,
}: {
  result: DependenceResult;
  target?: string;
  shown: string[];
}): ReactElement {
  const { feature, marked, centred, warnings } = result;
  const unit = `${centred ? 'change in ' : ''}${predictedName(result, target)}`;
  const figure = useMemo(() => dependenceCurves(result, unit), [result, unit]);
  const sentence = dependenceSentence(result, target);
  const colours = curveColours(useTheme());
  const keys = [
    ['Mean', colours.mean],
    [`Row ${marked?.row}`, colours.marked],
    ['Some other rows', colours.rows],
    ['Where the data lies', colours.data],
  ];
  return (
    <>
      <p className="headline" data-feature={feature}>
        {sentence}
      </p>
      <ChartCard
        name="partial-dependence"
        title="Partial dependence and individual curves"
        summary={sentence}
        figure={figure}
        legend={keys.map(([name, background]) => (
          <span key={name}>
            <span className="swatch" style={{ background }} />
            {name}
          </span>
        ))}
      >
        <p className="hint">{dependenceMethod(result)}</p>
      </ChartCard>
      <Warnings warnings={warnings.filter((warning) => !shown.includes(warning))} />
    </>
  );
}
