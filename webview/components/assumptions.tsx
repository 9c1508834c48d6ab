import type { ReactElement, ReactNode } from 'react';
import {
  describeBackground,
  describeMethod,
  describeSampler,
  FIT_CAVEAT,
} from '../../src/protocol/wording/describe';
import { firstLookOf } from '../../src/protocol/results/first-look';
import { choiceOf } from '../../src/protocol/options/game-choices';
import { isLimeMethod } from '../../src/protocol/options/lime';
import type { ExplainSummary, InquirySummary } from '../../src/protocol/results/results';
import { countOf } from '../../src/protocol/words';
import { Notice } from './controls';
import { MechanismFits, SamplerChoice } from './fitted';
import { PlotCard } from './plot-card';

/** What an explanation rests on. */
export function Assumptions({
  summary,
  isFinal,
}: {
  summary: ExplainSummary;
  isFinal: boolean;
}): ReactElement {
  const { exact, seed, modelRows } = summary;
  const method = describeMethod(isFinal ? summary : { ...summary, converged: true });
  const sentence = `${method}; ${countOf(modelRows, 'model row')}.${exact ? '' : ` Seed ${seed}; ± is a 95% interval.`}`;
  // The other local surrogates draw from a neighbourhood of their own.
  const hasGame = !isLimeMethod(summary.method) || ['lime', 'glime-binomial'].includes(summary.method);
  return <Footer summary={summary} method={sentence} isFinal={isFinal} hasGame={hasGame} />;
}

/** Warnings, the method, and what was assumed and fitted. It closes every result about attributions. */
export function Footer({
  summary,
  method,
  isFinal = true,
  hasGame = true,
}: {
  summary: InquirySummary;
  method: string;
  isFinal?: boolean;
  hasGame?: boolean;
}): ReactElement {
  const { unit, scale, runtime, warnings, sampler, mechanisms, graph, unread, standIns = [] } = summary;
  const { title, meaning, needsGraph } = choiceOf(summary);
  const facts = {
    Method: method,
    ...(hasGame && { Game: `${title}${needsGraph ? `, on ${graph}` : ''}. ${meaning}` }),
    ...(unread?.length && { 'Never read': `${unread.join(', ')}. Any credit comes through other features.` }),
    ...(sampler && { Sampler: [`${describeSampler(sampler)}.`, FIT_CAVEAT, ...sampler.notes].join(' ') }),
    ...Object.fromEntries(standIns.map(({ name, description }) => [name, description])),
    Background: describeBackground(summary),
    Unit: `${unit} (${scale} scale)`,
    ...(runtime === 'web' && { Runtime: 'WebAssembly, which is slower than the native one' }),
  };
  return (
    <footer>
      {isFinal && <Warnings warnings={warnings} />}
      <Facts facts={facts} />
      {sampler?.comparison && <SamplerChoice chosen={sampler.name} comparison={sampler.comparison} />}
      {mechanisms && <MechanismFits fits={mechanisms} />}
      {standIns.map(
        ({ name, curve }) =>
          curve && (
            <details key={name} className="diagnostics">
              <summary>{name}: how the training went</summary>
              <PlotCard plot={curve} name={curve.name} />
            </details>
          ),
      )}
    </footer>
  );
}

/** Says that a rough answer is one, while its other warnings wait for the end. */
export function FirstLook({ warnings }: { warnings: string[] }): ReactNode {
  const warning = firstLookOf(warnings);
  return warning && <p className="hint">{warning}</p>;
}

export function Warnings({ warnings }: { warnings: string[] }): ReactElement[] {
  return warnings.map((warning) => (
    <Notice key={warning} kind="warning">
      {warning}
    </Notice>
  ));
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactElement {
  return (
    <dl className="facts">
      {Object.entries(facts).map(([term, fact]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{fact}</dd>
        </div>
      ))}
    </dl>
  );
}
