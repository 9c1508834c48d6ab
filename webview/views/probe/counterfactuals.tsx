import type { ReactElement } from 'react';
import type { CounterfactualResult, Edit } from '../../../src/protocol/results/probe';
import {
  changeText,
  counterfactualFacts,
  counterfactualSentence,
  outlookText,
} from '../../../src/protocol/wording/probe';
import { listOf } from '../../../src/protocol/words';
import { Activity } from '../../components/activity';
import { Facts, Warnings } from '../../components/assumptions';
import { Input, Select } from '../../components/controls';
import { MechanismFits } from '../../components/fitted';
import { NumberOption } from '../../components/option-inputs';
import { setOption } from '../../host';
import type { TabProps } from '../tab';

type Props = Pick<TabProps, 'state' | 'remedy'> & { onTry: (edits: Edit[]) => void };

export function Counterfactuals({ state, remedy, onTry }: Props): ReactElement {
  const { target, options } = state.info.study;
  const { task, outputs = [] } = state.inspect.value ?? {};
  const isClassifier = task === 'classification';
  return (
    <section aria-label="Counterfactuals">
      <header>
        <h2>What would change it?</h2>
        <label>
          Goal
          {isClassifier ? (
            <Select
              label="Goal"
              value={options.goal}
              choices={outputs}
              unset="flip"
              onChange={(goal) => setOption('goal', goal)}
            />
          ) : (
            <Input
              label="Goal"
              value={options.goal ?? ''}
              placeholder="median"
              onCommit={(goal) => setOption('goal', goal || undefined)}
            />
          )}
        </label>
        {isClassifier && (
          <label>
            Threshold
            <NumberOption
              name="decisionThreshold"
              label="Decision threshold"
              value={options.decisionThreshold}
              placeholder={outputs.length > 2 ? 'none' : '0.5'}
            />
          </label>
        )}
      </header>
      <Activity name="counterfactuals" state={state.counterfactuals} doing="Trying changes" remedy={remedy}>
        {(result) => (
          <Found result={result} target={target} shown={state.whatIf.value?.warnings ?? []} onTry={onTry} />
        )}
      </Activity>
    </section>
  );
}

/** `shown` are the warnings that stand further up the page. */
function Found({
  result,
  target,
  shown,
  onTry,
}: {
  result: CounterfactualResult;
  target?: string;
  shown: string[];
  onTry: Props['onTry'];
}): ReactElement {
  const { row, counterfactuals, reached, fixed, mechanisms, warnings, exhaustive } = result;
  return (
    <>
      <p className="headline" data-row={row} data-fixed={fixed.length}>
        {counterfactualSentence(result, target)}
      </p>
      <ol className="counterfactuals">
        {counterfactuals.map((found, index) => {
          const { changes, effects } = found;
          const edits = [...changes, ...effects].map(({ feature, to }) => ({
            feature,
            text: String(to ?? ''),
          }));
          return (
            <li key={index}>
              <div>
                {changes.map((change) => (
                  <span key={change.feature} className="feature">
                    {changeText(change)}
                  </span>
                ))}
                {effects.length > 0 && <p>and so {effects.map(changeText).join(', ')}</p>}
                <p className="hint">{outlookText(result, found, target)}</p>
              </div>
              <button
                className="secondary"
                title="Put these values into the what-if above"
                onClick={() => onTry(edits)}
              >
                Try it
              </button>
            </li>
          );
        })}
      </ol>
      <Warnings warnings={warnings.filter((warning) => !shown.includes(warning))} />
      {!reached && (
        <>
          <p className="hint">
            {fixed.length > 0 ? `Fixed: ${listOf(fixed)}.` : 'Lock a feature above to keep it as it is.'}
            {!exhaustive && counterfactuals.length > 0 && ' These are the smallest that the search found.'}
          </p>
          <details>
            <summary>What was assumed</summary>
            <Facts facts={counterfactualFacts(result)} />
            {mechanisms && <MechanismFits fits={mechanisms} />}
          </details>
        </>
      )}
    </>
  );
}
