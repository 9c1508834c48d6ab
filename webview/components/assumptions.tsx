import type { ReactElement } from 'react';
import { describeBackground, describeMethod } from '../../src/protocol/describe';
import type { ExplainSummary } from '../../src/protocol/results';
import { countOf } from '../../src/protocol/words';
import { Notice } from './controls';

/** What a result rests on. It closes every explanation. */
export function Assumptions({
  summary,
  isFinal,
}: {
  summary: ExplainSummary;
  isFinal: boolean;
}): ReactElement {
  const { exact, unit, scale, seed, modelRows, runtime, warnings } = summary;
  const method = isFinal ? describeMethod(summary) : describeMethod({ ...summary, converged: true });
  const facts = {
    Method: `${method}; ${countOf(modelRows, 'model row')}.${exact ? '' : ` Seed ${seed}; ± is a 95% interval.`}`,
    Game: 'Marginal: an absent feature takes the values of background rows.',
    Background: describeBackground(summary),
    Unit: `${unit} (${scale} scale)`,
    ...(runtime === 'web' && { Runtime: 'WebAssembly, which is slower than the native one' }),
  };
  return (
    <footer>
      {isFinal &&
        warnings.map((warning) => (
          <Notice key={warning} kind="warning">
            {warning}
          </Notice>
        ))}
      <dl className="facts">
        {Object.entries(facts).map(([term, fact]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd>{fact}</dd>
          </div>
        ))}
      </dl>
    </footer>
  );
}
